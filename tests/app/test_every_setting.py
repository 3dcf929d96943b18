"""Walks every field of the settings, so that none can be left out of setups, undo or scripts.

A new field fails here until it has a case below.
"""

import runpy
import sys
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

from app.model.analysis import analyse
from app.model.document import Document
from app.model.origin import Origin
from app.model.results import examine
from app.model.script import build_script, write_script
from app.model.settings import Settings
from app.model.setups import load_setup, save_setup
from app.widgets.store import Store
from dsp import Window, waves

FILE = {"source": "file"}
WELCH = FILE | {"estimator.method": "welch"}
INTERPOLATED = {"interpolation.enabled": True}
SPECTROGRAM = FILE | {"view.panels": ("spectrogram",)}
# path: (another value, the settings under which it matters)
SCRIPTED = {
    "source": ("formula", {}),
    "generator.components": ((waves.Square(7.0), waves.Chirp(1.0, 20.0), waves.Noise(0.1, 3)), {}),
    "generator.formula": ("sin(40*t) + t", {"source": "formula"}),
    "generator.interval": (0.004, {}),
    "generator.samples": (301, {}),
    "generator.start": (-0.25, {}),
    "generator.unit": ("Pa", {}),
    "file.channel": (1, FILE),
    "file.interval": (0.5, FILE),
    "file.every": (3, FILE),
    "file.anti_alias": (True, FILE | {"file.every": 2}),
    "region": ((0.1, 0.5), FILE),
    "subtracted": ((50.0,), FILE),
    "detrend": ("linear", FILE),
    "window.name": ("blackman", {}),
    "window.parameter": (3.0, {"window": Window("kaiser")}),
    "window.symmetric": (True, {}),
    "pad": ("x3", WELCH),
    "scale": ("asd", {}),
    "two_sided": (True, WELCH),
    "estimator.method": ("lomb-scargle", FILE),
    "estimator.segment": (50, WELCH),
    "estimator.overlap": (0.25, WELCH),
    "estimator.average": ("median", WELCH),
    "estimator.highest": (200.0, FILE | {"estimator.method": "lomb-scargle"}),
    "band": ((5.0, 12.0), {}),
    "most_peaks": (1, {}),
    "spectrogram.segment": (32, SPECTROGRAM),
    "interpolation.enabled": (True, {}),
    "interpolation.points": (100, INTERPOLATED),
    "interpolation.detrend": ("endpoints", INTERPOLATED),
    "view.angular": (True, {}),
    "view.panels": (("time", "spectrogram"), {}),
    "view.spectrum.level": ("log", {}),
    "view.spectrum.log_frequency": (True, {}),
}
# These change no number, and nothing in the script's two plots.
DISPLAY_ONLY = {
    "generator.held_duration": 2.0,
    "file.overlays": (1,),
    "spectrogram.log_frequency": True,
    "view.time.cursors": (0.1, 0.2),
    "view.time.truth": False,
    "view.time.windowed": False,
    "view.time.padding": False,
    "view.transform.parts": "polar",
    "view.transform.axis": "index",
    "view.transform.scaling": "unitary",
    "view.spectrum.unwindowed": True,
    "view.spectrum.original_bins": False,
    "view.spectrum.labels": False,
    "view.spectrum.cursors": (1.0, 2.0),
    "view.aliasing.mode": "map",
    "view.aliasing.map_wave": "sine",
}


def leaves(tree, prefix=""):
    for field in fields(tree):
        value = getattr(tree, field.name)
        yield from leaves(value, f"{prefix}{field.name}.") if is_dataclass(value) else [prefix + field.name]


@pytest.fixture
def opened(tmp_path):
    t = np.arange(600) / 1000
    noise = np.random.default_rng(1).normal(0, 0.02, (2, 600))
    columns = np.array([t, np.sin(2 * np.pi * 50 * t) + t + noise[0], np.cos(2 * np.pi * 120 * t) + noise[1]])
    columns[1, 300] = np.nan
    path = tmp_path / """it's "odd".csv"""
    np.savetxt(
        path,
        columns.T,
        delimiter=",",
        header='''t (s),a'); raise SystemExit # {x} (V),"b""\\"''',
        comments="",
    )
    return Document(recording=Origin(path).read(), origin=Origin(path))


def run_script(document, path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    write_script(document, analyse(document), path)
    return runpy.run_path(str(path))


def assert_same_numbers(names, document):
    analysis = analyse(document)
    results = examine(analysis)
    np.testing.assert_allclose(names["spectrum"].values, analysis.spectrum.values, rtol=1e-12)
    assert (names["spectrum"].unit, names["spectrum"].spacing) == (
        analysis.spectrum.unit,
        analysis.spectrum.spacing,
    )
    for name in ("frequency", "frequency_sigma", "amplitude", "phase"):
        assert [getattr(peak, name) for peak in names["peaks"]] == pytest.approx(
            [getattr(peak, name) for peak in results.peaks]
        )
    assert vars(names["measurements"]) == pytest.approx(vars(results.measurements))
    assert names.get("band_power") == analysis.band_power
    for name, result in (("interpolated", analysis.interpolant), ("spectrogram", analysis.spectrogram)):
        if result is not None:
            np.testing.assert_allclose(names[name].values, result.values)


@pytest.mark.parametrize("path", list(leaves(Settings())))
def test_it_is_saved_undone_and_scripted(path, opened, tmp_path, monkeypatch):
    value, context = (DISPLAY_ONLY[path], FILE) if path in DISPLAY_ONLY else SCRIPTED[path]
    before = replace(opened, settings=Settings().changed(context))
    store = Store(before)
    store.set(path, value)
    after = store.document
    assert after.settings.get(path) == value != before.settings.get(path)

    save_setup(after, tmp_path / "a.spectrum")
    assert load_setup(tmp_path / "a.spectrum").settings == after.settings
    store.undo()
    assert store.document == before
    store.redo()
    assert store.document == after

    old, new = (build_script(document, analyse(document), "d.npz").text() for document in (before, after))
    assert (old == new) == (path in DISPLAY_ONLY)
    assert_same_numbers(run_script(after, tmp_path / "script.py", monkeypatch), after)


@pytest.mark.parametrize("changes", [{}, {"file.interval": 0.25}, {"estimator.method": "welch"}])
@pytest.mark.parametrize("uneven", [False, True])
def test_a_script_for_pasted_data_takes_them_along(tmp_path, monkeypatch, uneven, changes):
    times = np.arange(300) + uneven * np.random.default_rng(2).uniform(0, 30, 300).cumsum()
    origin = Origin("t (s),y\n" + "".join(f"{t},{'' if 100 < t < 150 else np.sin(t / 9)}\n" for t in times))
    document = Document().opened(origin.read(), origin)
    document = replace(document, settings=document.settings.changed(changes))
    assert_same_numbers(run_script(document, tmp_path / "script.py", monkeypatch), document)
