import os

import numpy as np
import pytest
from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_user_folders(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SPECTRUM_EXPLORER_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def tone_csv(tmp_path):
    """1.5 V at 50 Hz in CH1 and 0.5 V at 320 Hz in CH2: 1,000 samples at 1 kHz."""
    t = np.arange(1000) / 1000
    path = tmp_path / "tones.csv"
    columns = t, 1.5 * np.sin(2 * np.pi * 50 * t), 0.5 * np.cos(2 * np.pi * 320 * t)
    np.savetxt(path, np.column_stack(columns), delimiter=",", header="Time (s),CH1,CH2", comments="")
    return path
