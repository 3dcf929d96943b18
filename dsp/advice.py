"""What is wrong with a spectrum, in plain words. Each rule is silent unless it is fairly sure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dsp.arrays import Array
from dsp.fourier import Transform, transform
from dsp.lombscargle import without_gaps
from dsp.peaks import Peak, find_peaks
from dsp.signal import Signal
from dsp.trends import detrend as remove_trend
from dsp.windows import Window

_FEW_CYCLES = 2.9


@dataclass(frozen=True)
class Advice:
    code: str
    """One of "offset", "drift", "clipping", "gaps", "few-cycles", "close-peaks", "leakage", "transient",
    "near-nyquist"."""
    text: str
    times: tuple[float, float] | None = None
    """For clipping: the longest stretch without it."""
    frequencies: tuple[float, float] | None = None
    """The part of the spectrum that it concerns."""


@dataclass(frozen=True)
class Case:
    """What the rules look at."""

    recorded: Signal
    """Before any processing: where clipping and gaps show."""
    signal: Signal
    detrend: str
    window: Window
    peaks: Sequence[Peak]
    transform: Transform | None


def advise(
    signal: Signal,
    peaks: Sequence[Peak] | None = None,
    *,
    window: Window | str = "hann",
    detrend: str = "mean",
) -> tuple[Advice, ...]:
    """Advice on the spectrum that these settings give. `peaks` spares a second search."""
    peaks = find_peaks(signal, window=window, detrend=detrend) if peaks is None else peaks
    known = without_gaps(signal)
    transformed = transform(remove_trend(known, detrend), window=window) if known.uniform else None
    return advice_on(Case(signal, known, detrend, Window.parse(window), peaks, transformed))


def advice_on(case: Case) -> tuple[Advice, ...]:
    found = [advice for rule in _RULES if (advice := rule(case))] if len(case.signal) >= 8 else []
    # A window would widen peaks that are already too close.
    narrow = any(advice.code in ("few-cycles", "close-peaks", "drift") for advice in found)
    return tuple(advice for advice in found if not (narrow and advice.code == "leakage"))


def _trend(case: Case) -> Advice | None:
    if case.detrend not in ("none", "mean"):
        return None
    # An odd stride is less likely to keep step with a tone.
    signal = case.signal[:: len(case.signal) // 20_000 | 1]
    variance, rest = signal.values.var(), remove_trend(signal, "linear").values.var()
    tones = sum(peak.amplitude**2 for peak in case.peaks) / (1 if signal.is_complex else 2)
    if rest < 0.5 * variance and tones < 0.7 * variance:
        return Advice("drift", "A steady drift holds most of the power and buries the low frequencies.")
    if case.detrend == "none" and abs(signal.values.mean()) ** 2 > 2 * variance > 0:
        return Advice("offset", "The offset holds most of the power, and dwarfs everything else.")
    return None


def _clipping(case: Case) -> Advice | None:
    signal = without_gaps(case.recorded)
    values = signal.values.real
    low, high = values.min(), values.max()
    clipped = np.zeros(values.size, bool)
    for rail in (low, high) if low < high else ():
        if rail != 0 and _is_rail(values, on_rail := values == rail, rail, high - low):
            clipped |= on_rail
    # A square wave lives on its rails.
    if not clipped.any() or clipped.mean() > 0.9:
        return None
    edges = np.concatenate([[-1], np.flatnonzero(clipped), [values.size]])
    longest = int(np.argmax(np.diff(edges)))
    stretch = signal[int(edges[longest]) + 1 : int(edges[longest + 1])]
    text = (
        f"{clipped.mean():.1%} of the samples sit at the limit of the range. Clipping adds harmonics; "
        "record with less gain if you can."
    )
    return Advice("clipping", text, times=(stretch.start, stretch.end))


def _is_rail(values: Array, on_rail: Array, rail: float, extent: float) -> bool:
    """Whether far more samples sit on this extreme, three in a row, than a rounded smooth crest would
    put there.
    """
    count = np.count_nonzero(on_rail)
    if count < 4 or not (on_rail[2:] & on_rail[1:-1] & on_rail[:-2]).any():
        return False
    distance = np.abs(values[~on_rail] - rail)
    nearest = distance.min()
    return bool(
        nearest < 0.3 * extent
        and count > 4 * np.count_nonzero(distance <= 1.5 * nearest)
        and count > np.count_nonzero(distance <= 0.002 * extent)
    )


def _gaps(case: Case) -> Advice | None:
    if not (count := case.recorded.gaps):
        return None
    return Advice(
        "gaps",
        f"{count:,} of {len(case.recorded):,} samples are missing, "
        "which can put small false peaks beside real ones.",
    )


def _few_cycles(case: Case) -> Advice | None:
    if not case.peaks or (cycles := abs(case.peaks[0].frequency) * case.signal.duration) >= _FEW_CYCLES:
        return None
    reach = 8 * case.peaks[0].frequency
    text = (
        f"The record holds only {cycles:.1f} cycles of the main tone, so its peak is broad. "
        "A longer record sharpens it."
    )
    return Advice("few-cycles", text, frequencies=(min(reach, 0.0), max(reach, 0.0)))


def _close_peaks(case: Case) -> Advice | None:
    if case.transform is None:
        return None
    reach = 1.9 * case.transform.noise_bandwidth
    notable = sorted(
        peak.frequency
        for peak in case.peaks
        if peak.harmonic == 1 and peak.amplitude > 0.05 * case.peaks[0].amplitude
    )
    for low, high in pairwise(notable):
        if high - low < reach:
            text = "Two peaks are barely resolved. Padding will not separate them; only a longer record does."
            return Advice("close-peaks", text, frequencies=(low - 3 * reach, high + 3 * reach))
    return None


def _leakage(case: Case) -> Advice | None:
    if case.window.name != "rectangular" or case.transform is None:
        return None
    values = case.transform.windowed.values
    head = values[:20_000]
    jump = abs(values[0] - values[-1]) > 6 * np.diff(head).std() + 0.1 * head.std()
    if case.peaks and (peak := case.peaks[0]).width is None:
        cycles = peak.frequency * case.signal.duration
        jump = abs(cycles - round(cycles)) > 0.1 and peak.amplitude > 50 * peak.amplitude_sigma
    elif case.peaks:
        jump = False  # Ringing starts with a jump, and that is its spectrum.
    return (
        Advice("leakage", "The two ends of the record do not meet, so power leaks far from each peak.")
        if jump
        else None
    )


def _transient(case: Case) -> Advice | None:
    if case.window.name == "rectangular" or case.transform is None or not case.peaks:
        return None
    decay, values = case.peaks[0].decay_time, case.signal.values
    third = values.size // 3
    if (
        decay is None
        or decay > case.signal.duration / 4
        or values[:third].var() <= 10 * values[-third:].var()
    ):
        return None
    return Advice(
        "transient", "The signal rings at the start, where the window fades it out. It needs no window."
    )


def _near_nyquist(case: Case) -> Advice | None:
    if case.transform is None:
        return None
    nyquist, squares = case.signal.nyquist, case.transform.stored_squares
    middle, reach = case.transform.length // 2, max(1, case.transform.length // 20)
    top = squares[middle - reach + 1 : middle + reach].sum()
    # White noise has a tenth of its power there.
    broad = len(case.signal) >= 200 and top > 0.35 * squares.sum() > 0
    line = any(
        abs(peak.frequency) > 0.9 * nyquist and peak.amplitude > 0.1 * case.peaks[0].amplitude
        for peak in case.peaks
    )
    text = (
        "There is energy close to the Nyquist frequency, so some may have aliased from above. "
        "The samples alone cannot prove it."
    )
    return Advice("near-nyquist", text) if broad or line else None


_RULES: tuple[Callable[[Case], Advice | None], ...] = (
    _trend,
    _clipping,
    _gaps,
    _few_cycles,
    _close_peaks,
    _leakage,
    _transient,
    _near_nyquist,
)
