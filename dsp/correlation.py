"""Cross-correlation with the delay that it shows, and autocorrelation with the period."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from dsp.arrays import Array
from dsp.pairs import like, padded_transforms, require_matched
from dsp.signal import Signal

_INVERTED = 1.25  # A trough counts as the match only if it is this much deeper than the best crest is high.
_NEARLY_AS_HIGH = 0.9
_LEAST_LIKENESS = 0.25


@dataclass(frozen=True, eq=False)
class Correlation:
    curve: Signal
    """The correlation coefficient, from −1 to 1, against the lag."""
    lag: float | None
    """The delay of the second signal behind the first, or the period; None if there is none."""
    coefficient: float | None
    """The curve's height there."""


def _correlated(first: Signal, second: Signal, circular: bool) -> tuple[Signal, Array, int]:
    """The curve, its transform, and the lag in samples of its first point."""
    require_matched(first, second, "Correlation")
    x, y = (signal.values - signal.values.mean() for signal in (first, second))
    a, b, length = padded_transforms(x, y, circular)
    cross = a.conj() * b / (float(np.linalg.norm(x) * np.linalg.norm(y)) or 1.0)
    lowest, count = (-(length // 2), length) if circular else (1 - x.size, x.size + y.size - 1)
    values = np.roll(like(scipy.fft.ifft(cross), first, second), -lowest)[:count]
    start = lowest * first.interval + second.start - first.start
    return Signal(values, first.interval, start, time_unit=first.time_unit, name="Correlation"), cross, lowest


def cross_correlate(first: Signal, second: Signal, *, circular: bool = False) -> Correlation:
    """Σ_k conj(first[k])·second[k + lag] of the signals without their means, over the product of their norms.

    The delay is the top of the band-limited curve through these values, so it has fractions of a sample.
    """
    curve, cross, lowest = _correlated(first, second, circular)
    height = np.abs(curve.values) if curve.is_complex else curve.values
    if not height.any():
        return Correlation(curve, None, None)
    index = int(np.argmin(height) if -height.min() > _INVERTED * height.max() else np.argmax(height))
    turn, lag = 2j * np.pi * np.fft.fftfreq(cross.size), float(index + lowest)
    for _ in range(8):  # Newton's method on |r|²
        terms = cross * np.exp(turn * lag) / cross.size
        value, slope, bend = (
            like(np.array(each), first, second) for each in (terms.sum(), terms @ turn, terms @ turn**2)
        )
        curvature = abs(slope) ** 2 + (value.conj() * bend).real
        step = (
            float(np.clip(-(value.conj() * slope).real / curvature, -0.4, 0.4))
            if curvature < 0
            else 0.3 * float(np.sign((value.conj() * slope).real))
        )
        lag += step
        if abs(step) < 1e-6:
            break
    return Correlation(
        curve, curve.start + (lag - lowest) * curve.interval, float(abs(value) if curve.is_complex else value)
    )


def autocorrelate(signal: Signal) -> Correlation:
    """The signal's correlation with itself at lags from 0. The period is the first crest that is nearly as
    high as the highest, once the shrinking overlap is allowed for.
    """
    both_sides, _, lowest = _correlated(signal, signal, circular=False)
    curve = Signal(
        both_sides.values[-lowest:], signal.interval, time_unit=signal.time_unit, name="Autocorrelation"
    )
    energy = np.cumsum(np.abs(signal.values - signal.values.mean()) ** 2)
    reach = len(signal) * 2 // 3
    if reach < 4 or energy[-1] == 0:
        return Correlation(curve, None, None)
    # The energy in the two overlapping parts, at each lag.
    shared = energy[::-1][:reach] + energy[-1] - np.concatenate([[0], energy[: reach - 1]])
    likeness = 2 * curve.values.real[:reach] * energy[-1] / np.maximum(shared, 1e-3 * energy[-1])

    # One crest for each stretch above zero, after the first.
    rises = np.flatnonzero((likeness[1:] > 0) & (likeness[:-1] <= 0)) + 1
    heights = np.maximum.reduceat(likeness, rises) if rises.size else np.zeros(0)
    clear = heights > np.maximum(_LEAST_LIKENESS, 4 / np.sqrt(len(signal) - rises) * (len(signal) > 50))
    if not clear.any():
        return Correlation(curve, None, None)
    chosen = int(np.argmax(clear & (heights >= _NEARLY_AS_HIGH * heights[clear].max())))
    index = rises[chosen] + int(
        np.argmax(likeness[rises[chosen] : rises[chosen + 1] if chosen + 1 < rises.size else reach])
    )
    if index == reach - 1:
        return Correlation(curve, None, None)
    left, top, right = likeness[index - 1 : index + 2]
    lag = index + (left - right) / (2 * (left - 2 * top + right) or 1.0)
    return Correlation(curve, float(lag * signal.interval), float(curve.values.real[index]))
