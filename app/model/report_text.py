"""The words and the table of the one-page report."""

from dataclasses import dataclass

from app.model.analysis import Analysis
from app.model.describe import channel_summary
from app.model.document import Document
from app.model.image_analysis import ImageAnalysis
from app.model.image_exports import image_methods
from app.model.methods import methods_text
from app.model.peak_table import ASSUMPTIONS, HEADINGS, measurement_texts, peak_rows
from app.model.results import Results
from app.model.summary import notices_of
from dsp.units import number_text, quantity_text

Cells = tuple[str, ...]


@dataclass(frozen=True)
class Entry:
    """A row of the table, and perhaps a line across all columns below it."""

    strength: float
    lines: tuple[Cells, ...]


@dataclass(frozen=True)
class ReportText:
    title: str
    subtitle: str
    headings: Cells
    entries: list[Entry]
    paragraphs: list[str]


def signal_report(document: Document, analysis: Analysis, results: Results) -> ReportText:
    source = document.recording.name if document.recording and document.channel else "a generated signal"
    notes = " ".join(notice.text for notice in notices_of(document, analysis, results))
    measured = ";  ".join(f"{name} {text}" for name, text in measurement_texts(analysis, results).items())
    entries = [
        Entry(row.peak.amplitude, (row.cells[:-1], row.cells[-1:])[: 2 if row.peak.width else 1])
        for row in peak_rows(analysis, results)
    ]
    paragraphs = [
        f"Measurements. {measured}.",
        f"Methods. {methods_text(analysis)} {ASSUMPTIONS}",
        *[f"Notes. {notes}"] * bool(notes),
    ]
    return ReportText(f"Spectrum of {source}", channel_summary(document), HEADINGS[:-1], entries, paragraphs)


def image_report(analysis: ImageAnalysis) -> ReportText:
    image = analysis.source
    entries = [
        Entry(
            spot.magnitude,
            (
                (
                    str(rank),
                    quantity_text(spot.period, image.unit),
                    f"{spot.angle:.1f}°",
                    number_text(spot.magnitude),
                ),
            ),
        )
        for rank, spot in enumerate(analysis.spots, 1)
    ]
    return ReportText(
        f"Spectrum of {image.name}",
        " ".join(image.notes),
        ("Spot", "Period", "Angle", "Magnitude"),
        entries,
        [f"Methods. {image_methods(analysis)}"],
    )
