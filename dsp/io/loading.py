"""Reading ordinary CSV and WAV files."""

import csv
from pathlib import Path

import numpy as np

from dsp.io.recording import Channel, ReadError, Recording
from dsp.signal import Signal


def load(path: str | Path) -> Recording:
    path = Path(path)
    try:
        channels = _wav(path) if path.suffix.lower() == ".wav" else _csv(path)
    except (OSError, ValueError, RuntimeError) as error:
        raise ReadError(f"{path.name}: {error}") from error
    return Recording(path.name, tuple(channels))


def _wav(path: Path) -> list[Channel]:
    import soundfile

    frames, rate = soundfile.read(path, always_2d=True)
    return [
        Channel(Signal(column.copy(), 1 / rate, name=f"Channel {index + 1}"), "the header")
        for index, column in enumerate(frames.T)
    ]


def _csv(path: Path) -> list[Channel]:
    headers, rows = [], []
    for row in csv.reader(path.read_text("utf-8-sig").splitlines()):
        try:
            rows.append([float(cell) for cell in row])
        except ValueError:
            if rows:
                raise
            headers.append(row)
    if len(rows) < 2 or len(rows[0]) < 2:
        raise ValueError("no table of times and values was found")
    times, *columns = np.array(rows).T.copy()
    names = headers[0][1:] if headers else [f"Column {index + 2}" for index in range(len(columns))]
    interval = (times[-1] - times[0]) / (times.size - 1)
    return [
        Channel(Signal(column, interval, times[0], name=name), "the first column")
        for name, column in zip(names, columns, strict=True)
    ]
