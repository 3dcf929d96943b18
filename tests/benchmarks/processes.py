"""Whole processes, against bare scripts."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow
import pyarrow.csv

from tests.benchmarks.common import RATE, noisy_sine

_BARE_ANALYSIS = """
import sys, numpy, scipy.signal
t, y = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
f, power = scipy.signal.periodogram(y, 1 / (t[1] - t[0]), "hann")
print(f[power.argmax()])
"""
_BARE_WINDOW = """
import sys, pyqtgraph, scipy.signal
pyqtgraph.plot([1, 3, 2]).grab().save(sys.argv[1])
"""


def race(ours, bare):
    """The best of three runs each, taken in turns."""
    times = {"ours_s": [], "bare_s": []}
    for _ in range(3):
        for taken, arguments in zip(times.values(), (["-m", "app", *ours], ["-c", *bare]), strict=True):
            start = time.perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
            taken.append(time.perf_counter() - start)
    return {name: round(min(taken), 2) for name, taken in times.items()}


def analyze():
    with tempfile.TemporaryDirectory() as folder:
        path, rows = Path(folder, "long.csv"), 5_000_000
        pyarrow.csv.write_csv(
            pyarrow.table({"Time (s)": np.arange(rows) / RATE, "U (V)": noisy_sine(rows).round(6)}), path
        )
        yield race(["analyze", path], [_BARE_ANALYSIS, path])


def start():
    with tempfile.TemporaryDirectory() as folder:
        yield race(["--screenshot", f"{folder}/a.png"], [_BARE_WINDOW, f"{folder}/b.png"])
