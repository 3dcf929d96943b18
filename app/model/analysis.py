"""The one pipeline behind the window and the command line."""

from dataclasses import dataclass, replace

import dsp
from app.model.document import Document
from app.model.memo import Memo
from app.model.settings import Settings
from dsp import Signal, waves
from dsp.fourier import apply_window, transform_windowed
from dsp.io import Notice
from dsp.lines import strongest_lines


@dataclass(frozen=True, eq=False)
class Analysis:
    """The signal after each stage, in order."""

    settings: Settings
    wave: waves.Wave | None
    """The true function of time, for a generated signal."""
    source: Signal
    selected: Signal
    sampled: Signal
    detrended: Signal
    transform: dsp.Transform
    spectrum: dsp.Spectrum
    lines: tuple[waves.Line, ...]
    interpolant: Signal | None
    overlays: tuple["Analysis", ...]
    """The other channels that are shown, each analysed on its own."""
    notices: tuple[Notice, ...]
    """What was done to the data that the user did not ask for."""


def analyse(document: Document, memo: Memo | None = None) -> Analysis:
    """Raises ValueError, with a message for the user, when the settings do not suit the data."""
    run, settings = memo or Memo(), document.settings
    wave = generated_wave(settings)
    source = source_signal(document, run)
    selected = run(Signal.between, source, *settings.region) if settings.region else source
    selected, notices = run(_regular, selected)
    sampled = selected
    if wave is None:
        sampled = run(dsp.keep_every, selected, settings.file.every, anti_alias=settings.file.anti_alias)
    detrended = run(dsp.detrend, sampled, settings.detrend)
    transform = run(transform_windowed, *run(apply_window, detrended, settings.window), settings.pad)
    return Analysis(
        settings=settings,
        wave=wave,
        source=source,
        selected=selected,
        sampled=sampled,
        detrended=detrended,
        transform=transform,
        spectrum=run(dsp.spectrum_of, transform, settings.scale, two_sided=settings.two_sided),
        lines=run(strongest_lines, transform),
        interpolant=_interpolant(sampled, settings, run),
        overlays=_overlays(document, run),
        notices=notices,
    )


def _regular(signal: Signal) -> tuple[Signal, tuple[Notice, ...]]:
    if not signal.uniform:
        return dsp.resample_uniform(signal), (
            Notice("resampled", "The uneven samples were interpolated onto a uniform grid."),
        )
    if signal.gaps:
        return dsp.fill_gaps(signal), (Notice("gaps-filled", "The gaps were bridged with straight lines."),)
    return signal, ()


def _overlays(document: Document, run: Memo) -> tuple[Analysis, ...]:
    settings, results = document.settings, []
    for index in settings.file.overlays if document.channel else ():
        if index != settings.file.channel:
            alone = settings.changed(
                {"file.channel": index, "file.overlays": (), "interpolation.enabled": False}
            )
            results.append(analyse(replace(document, settings=alone), run.scope(("overlay", index))))
    return tuple(results)


def source_signal(document: Document, run: Memo) -> Signal:
    """The signal as generated, or as loaded and with the user's correction of its interval."""
    settings, generator = document.settings, document.settings.generator
    if (wave := generated_wave(settings)) is not None:
        return run(
            waves.Wave.sample,
            wave,
            generator.interval,
            generator.samples,
            generator.start,
            unit=generator.unit,
        )
    if document.channel is None:
        raise ValueError("No file is open.")
    return run(_retimed, document.channel.signal, settings.file.interval, document.time_unit)


def generated_wave(settings: Settings) -> waves.Wave | None:
    if settings.source == "formula":
        return waves.Formula(settings.generator.formula)
    return waves.Sum(settings.generator.components) if settings.source == "components" else None


def _retimed(signal: Signal, interval: float | None, time_unit: str) -> Signal:
    if interval is None:
        return signal
    start = signal.start * interval / signal.interval
    return replace(signal, interval=interval, start=start, time_unit=time_unit, uneven_times=None)


def _interpolant(signal: Signal, settings: Settings, run: Memo) -> Signal | None:
    wanted = settings.interpolation
    if not wanted.enabled:
        return None
    # A drag may take N past the chosen length; the control then shows N.
    return run(dsp.interpolate, signal, max(wanted.points, len(signal)), detrend=wanted.detrend)
