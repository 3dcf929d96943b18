"""The one pipeline behind the window and the command line."""

from dataclasses import dataclass, replace

import dsp
from app.model.document import Document
from app.model.memo import Memo
from app.model.settings import Settings
from dsp import Signal, waves
from dsp.fourier import apply_window, transform_windowed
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


def analyse(document: Document, memo: Memo | None = None) -> Analysis:
    """Raises ValueError, with a message for the user, when the settings do not suit the data."""
    run, settings = memo or Memo(), document.settings
    wave = generated_wave(settings)
    source = source_signal(document, run)
    selected = run(Signal.between, source, *settings.region) if settings.region else source
    sampled = selected = run(dsp.fill_gaps, selected)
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
    )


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
