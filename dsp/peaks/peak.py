"""A fitted peak, and which peaks are harmonics of which."""

import math
from dataclasses import dataclass, replace

_MOST_SKIPPED = 6  # harmonics that may be missing between two that are there


@dataclass(frozen=True)
class Peak:
    """amplitude·exp(−τ/decay_time)·cos(2π·frequency·τ + phase), with τ the time since the first sample.

    For a complex signal, read exp(i…) for the cosine. Each `_sigma` is one standard deviation.
    """

    frequency: float
    frequency_sigma: float
    amplitude: float
    amplitude_sigma: float
    phase: float
    phase_sigma: float
    half_bin: float
    """1 / (2·duration): how far off the nearest bin can be."""
    width: float | None = None
    """The line's own full width at half power; None unless it is wider than the record's length explains."""
    width_sigma: float | None = None
    harmonic: int = 1
    """n, if this is the n-th harmonic of the peak at `fundamental`."""
    fundamental: float | None = None

    @property
    def period(self) -> float:
        return 1 / abs(self.frequency)

    @property
    def period_sigma(self) -> float:
        return self.frequency_sigma / self.frequency**2

    @property
    def decay_time(self) -> float | None:
        """1 / (π·width): the time in which a ringing amplitude falls to 1/e."""
        return 1 / (math.pi * self.width) if self.width else None

    @property
    def q(self) -> float | None:
        """The quality factor, frequency / width."""
        return abs(self.frequency) / self.width if self.width else None


def with_harmonics(peaks: list[Peak]) -> tuple[Peak, ...]:
    """The peaks, strongest first, each marked with the lowest one of which it is a multiple."""
    highest: dict[Peak, int] = {}  # the fundamentals so far, with their highest harmonic
    marked = []
    for peak in sorted(peaks, key=lambda peak: abs(peak.frequency)):
        bases = [
            base for base, reached in highest.items() if _is_harmonic(peak, base, reached + _MOST_SKIPPED)
        ]
        if base := max(bases, key=lambda base: base.amplitude, default=None):
            highest[base] = round(peak.frequency / base.frequency)
            marked.append(replace(peak, harmonic=highest[base], fundamental=base.frequency))
        else:
            highest[peak] = 1
            marked.append(peak)
    return tuple(sorted(marked, key=lambda peak: -peak.amplitude))


def _is_harmonic(peak: Peak, base: Peak, highest: int) -> bool:
    n = round(peak.frequency / base.frequency)
    tolerance = max(4 * math.hypot(peak.frequency_sigma, n * base.frequency_sigma), 0.1 * peak.half_bin)
    close = abs(peak.frequency - n * base.frequency) <= min(tolerance, 0.1 * abs(base.frequency))
    return close and 2 <= n <= highest and base.amplitude >= 0.2 * peak.amplitude
