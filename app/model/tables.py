"""Results as tables of numbers, and writing them."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from app.model.analysis import Analysis
from app.model.document import Document
from app.model.files import replacing
from app.model.summary import settings_summary
from dsp import Signal
from dsp.arrays import Array
from dsp.progress import checkpoint

_ROWS_AT_A_TIME = 2**15


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    unit: str
    values: Array

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True, eq=False)
class Table:
    notes: dict[str, object]
    columns: tuple[Column, ...]


def spectrum_table(document: Document, analysis: Analysis) -> Table:
    spectrum = analysis.spectrum
    notes = analysis_notes(document, analysis) | {
        "noise bandwidth": f"{spectrum.noise_bandwidth!r} {spectrum.frequency_unit}",
        "frequency unit": spectrum.frequency_unit,
        "value unit": spectrum.unit or "1",
    }
    frequency = Column("frequency", spectrum.frequency_unit, spectrum.frequencies)
    return Table(notes, (frequency, Column(spectrum.scale, spectrum.unit, spectrum.values)))


def signal_table(signal: Signal, notes: dict[str, object]) -> Table:
    name = signal.name or "value"
    parts = (
        {f"{name} re": signal.values.real, f"{name} im": signal.values.imag}
        if signal.is_complex
        else {name: signal.values}
    )
    axis = (
        Column("sample", "", signal.times)
        if signal.time_unit == "sample"
        else Column("time", signal.time_unit, signal.times)
    )
    return Table(notes, (axis, *(Column(part, signal.unit, values) for part, values in parts.items())))


def analysis_notes(document: Document, analysis: Analysis) -> dict[str, object]:
    signal = analysis.detrended
    origin = (
        {"file": document.recording.name, "channel": signal.name}
        if document.recording and document.channel
        else {}
    )
    sampling = {"samples": len(signal), "interval": f"{signal.interval!r} {signal.time_unit}"}
    chosen = {name: value for name, value in settings_summary(analysis).items() if value is not None}
    return {**origin, **chosen, **sampling}


def inert(text: str) -> str:
    """One line that a spreadsheet takes for text, never for a formula."""
    line = " ".join(text.split())
    return f"'{line}" if line.startswith(("=", "+", "-", "@")) else line


def write_csv(table: Table, path: Path, keep: Path | None = None) -> None:
    """`#` lines, a header, then every number in the shortest form that reads back exactly."""
    head = io.StringIO()
    for name, value in table.notes.items():
        # A separator in a comment would start a new cell, which could hold a formula.
        head.write(
            f"# {name}: {inert(str(value))}".translate({ord(","): " ", ord(";"): " ", ord('"'): "'"}) + "\n"
        )
    headings = [inert(column.heading).replace(";", " ") for column in table.columns]
    csv.writer(head, lineterminator="\n").writerow(
        f"'{text}" if text.startswith("#") else text for text in headings
    )
    rows = table.columns[0].values.size
    with replacing(path, keep) as stream:
        stream.write(head.getvalue().encode())
        for first in range(0, rows, _ROWS_AT_A_TIME):
            checkpoint(first / rows)
            cells = (
                map(repr, column.values[first : first + _ROWS_AT_A_TIME].tolist()) for column in table.columns
            )
            stream.write(("\n".join(map(",".join, zip(*cells, strict=True))) + "\n").encode())
