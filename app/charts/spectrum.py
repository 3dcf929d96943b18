"""The spectrum panel."""

from dataclasses import replace

import numpy as np

import dsp
from app.charts.common import SCALE_TITLES, frequency_axis, overlay_label, spectrum_trace
from app.model.analysis import Analysis
from app.model.describe import frequency_text, signal_title
from app.model.memo import Memo
from app.plots.chart import Axis, Chart, Curve, Layer, Mark
from app.plots.theme import other_role
from dsp.spectra import ROOT_SCALES, at_equal_power
from dsp.units import period_text

_MOST_MARKED_BINS = 2**16


def spectrum_charts(analysis: Analysis, run: Memo) -> tuple[Chart, ...]:
    settings, spectrum = analysis.settings, analysis.spectrum
    view = settings.view.spectrum
    padded = analysis.transform.length > len(analysis.detrended)
    behind, in_front = _unwindowed(analysis, run), _original_bins(analysis, run) if padded else []
    label = "" if not behind and not in_front else "Padded" if in_front else settings.window.title
    for rank, other in enumerate(analysis.overlays):
        trace = run.scope(rank)(spectrum_trace, other.spectrum)
        behind.append(
            Curve(
                trace, other_role(rank), overlay_label(other.source, analysis.source), dashed=True, width=1.2
            )
        )
        label = signal_title(analysis.source)
    main = Curve(run(spectrum_trace, spectrum), "signal", label, "line" if padded else "joined")
    layers: list[Layer] = [*behind, main, *in_front, *(_labels(analysis) if view.labels else ())]

    x = frequency_axis(analysis.sampled.time_unit, settings.view)
    if view.log_frequency and spectrum.highest > 0:
        x = replace(x, scale="log", extent=(min(spectrum.spacing, spectrum.highest / 2), spectrum.highest))
    y = Axis(
        f"level:{spectrum.scale}:{view.level == 'linear'}:{spectrum.unit}",
        SCALE_TITLES[spectrum.scale],
        spectrum.unit,
        scale=view.level,
        root=spectrum.scale in ROOT_SCALES,
        from_zero=True,
    )
    return (Chart(x, y, tuple(layers), message=_why_empty(analysis), headroom=0.15 if view.labels else 0.06),)


def _why_empty(analysis: Analysis) -> str:
    if len(analysis.sampled) == 1:
        return "One sample holds no frequency but DC. Take more samples."
    if analysis.lines or analysis.spectrum.values.any():
        return ""
    if not analysis.sampled.values.any():
        return "Every sample is zero, and so is the spectrum."
    shape = "constant" if analysis.settings.detrend == "mean" else "constant or a straight line"
    return f"The signal is {shape}, so detrending leaves nothing. Set Detrend to None to see it."


def _unwindowed(analysis: Analysis, run: Memo) -> list[Curve]:
    settings = analysis.settings
    if not settings.view.spectrum.unwindowed or settings.window.name == "rectangular":
        return []
    run = run.scope("unwindowed")
    plain = run(dsp.transform, analysis.detrended, pad=settings.pad)
    spectrum = run(at_equal_power, plain, analysis.transform, settings.scale, two_sided=settings.two_sided)
    return [
        Curve(run(spectrum_trace, spectrum), "unwindowed", "No window, equal power", dashed=True, width=1.2)
    ]


def _original_bins(analysis: Analysis, run: Memo) -> list[Curve]:
    settings = analysis.settings
    if not settings.view.spectrum.original_bins:
        return []
    run = run.scope("unpadded")
    spectrum, samples = analysis.spectrum, len(analysis.detrended)
    factor, remainder = divmod(analysis.transform.length, samples)
    if remainder == 0 and samples > _MOST_MARKED_BINS:
        # The original bins are among the padded ones, which spares a second long transform.
        first = round(-spectrum.lowest / spectrum.spacing) % factor
        lowest = spectrum.lowest + first * spectrum.spacing
        bins = replace(
            spectrum, values=spectrum.values[first::factor], lowest=lowest, spacing=spectrum.spacing * factor
        )
    else:
        unpadded = run(dsp.transform, analysis.detrended, window=settings.window)
        bins = run(dsp.spectrum_of, unpadded, settings.scale, two_sided=settings.two_sided)
    return [Curve(run(spectrum_trace, bins), "text", "Original bins", "marks", marker="ring", fits=False)]


def _labels(analysis: Analysis) -> list[Mark]:
    spectrum, signal = analysis.spectrum, analysis.sampled
    marks = []
    for line in analysis.lines[:6]:
        index = spectrum.index(line.frequency)
        height = float(np.max(spectrum.values[max(index - 1, 0) : index + 2]))
        # No more digits than the resolution supports.
        digits = int(np.clip(np.log10(abs(line.frequency) * signal.duration + 1) + 2, 3, 7))
        text = frequency_text(line.frequency, signal.time_unit, analysis.settings.view, digits)
        if line.frequency and (signal.time_unit in ("day", "year") or 0 < line.frequency < 1e-3):
            text = period_text(1 / abs(line.frequency), signal.time_unit, digits)  # how such cycles are known
        marks.append(Mark(line.frequency, height, text))
    return marks
