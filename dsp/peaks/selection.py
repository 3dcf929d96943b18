"""Fitting candidates together, and dropping whatever the data do not support."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from dsp.arrays import Array
from dsp.peaks.candidates import FEWEST_CYCLES, NYQUIST_MARGIN
from dsp.peaks.fitting import Fit, Tone
from dsp.peaks.noise import threshold
from dsp.peaks.peak import Peak

_DAMPING_SIGMAS = 4.5
_LEAST_DAMPING = 0.05  # a loss of 5 % over the record
_FAR_FROM_DRIFT = 30  # cycles; from here on, fitting a drift costs a tone no precision
_DRIFT_EVIDENCE = 16.0  # χ² of three parameters that noise exceeds once in a thousand


@dataclass(frozen=True)
class Noise:
    """The variance of the weighted rows around a tone."""

    for_errors: float
    for_significance: float
    averaged: float
    """How many independent values the second is worth."""


class Selection(ABC):
    """Backward elimination. A subclass says where the fit is made and how the noise is judged."""

    def __init__(self, duration: float, frequencies: float, nyquist: float) -> None:
        """`frequencies` is the number of bins searched; `nyquist` is in bins, and infinite if there is
        none.
        """
        self.duration, self.frequencies, self.nyquist = duration, frequencies, nyquist
        self.tones: list[Tone] = []
        self.silent: list[Tone] = []
        """Fitted for the others' sake, but not significant themselves."""
        self.drift = True
        self.noise: dict[Tone, Noise] = {}
        self.fit: Fit

    @abstractmethod
    def refit(self) -> None:
        """Fit `tones`, and set `fit` and `noise`."""

    def settle(self, false_alarm: float | None, protected: Collection[Tone] = ()) -> None:
        """Refit and simplify until all that is left is significant. With no `false_alarm`, no tone is
        dropped.
        """
        while self.tones:
            self.refit()
            # Less than a cycle is a drift, which the polynomial is there for.
            slow = [tone for tone in self.tones if abs(tone.cycles) < FEWEST_CYCLES] if false_alarm else []
            changed = self._remove(slow) or self._make_room() or self._simplify()
            if not (changed or (false_alarm and self._drop(false_alarm, protected))):
                return

    def _remove(self, gone: list[Tone]) -> bool:
        self.tones = [tone for tone in self.tones if tone not in gone and tone.parent not in gone]
        self.drift = self.drift or any(abs(tone.cycles) < _FAR_FROM_DRIFT for tone in gone)
        return bool(gone)

    def _make_room(self) -> bool:
        """A tiny record cannot pay for every parameter."""
        if self.fit.freedom >= 6:
            return False
        if self.drift or any(tone.damped for tone in self.tones):
            self.drift = False
            for tone in self.tones:
                tone.undamp()
            return True
        return False

    def _simplify(self) -> bool:
        changed = False
        for tone in self.tones:
            spread, scale = self.fit.spread(tone), math.sqrt(self.noise[tone].for_errors)
            if tone.damped and tone.damping < max(_LEAST_DAMPING, _DAMPING_SIGMAS * spread.damping * scale):
                tone.undamp()
                changed = True
            elif not (tone.pinned or tone.parent) and self.nyquist - tone.cycles <= max(
                NYQUIST_MARGIN * 1.01, min(3 * spread.cycles * scale, 0.5)
            ):
                tone.pinned, tone.cycles, changed = True, self.nyquist, True
        slowest = min(self.tones, key=lambda tone: abs(tone.cycles))
        if (
            not changed
            and self.drift
            and abs(slowest.cycles) < _FAR_FROM_DRIFT
            and self.fit.drift_evidence < _DRIFT_EVIDENCE * self.noise[slowest].for_significance
        ):
            self.drift, changed = False, True
        return changed

    def margin(self, tone: Tone, false_alarm: float) -> float:
        """The tone's power over what noise could reach: significant above 1."""
        noise = self.noise[tone]
        # A damped tone has one more way to fit noise.
        needed = threshold(
            false_alarm,
            self.frequencies * (10 if tone.damped else 1),
            min(noise.averaged, self.fit.freedom / 2),
        )
        return self.fit.spread(tone).evidence / noise.for_significance / needed

    def _drop(self, false_alarm: float, protected: Collection[Tone]) -> bool:
        margins = {tone: self.margin(tone, false_alarm) for tone in self.tones if tone not in protected}
        worst = min(margins.values(), default=1)
        if worst >= 1:
            return False
        # The weakest go first: without them, the others have more freedom to be judged by.
        gone = [
            tone
            for tone, margin in margins.items()
            if margin < 1 and (margin <= 3 * worst or self.fit.freedom > 40)
        ]
        return self._remove(gone)

    def peak(self, tone: Tone) -> Peak:
        spread, scale, duration = self.fit.spread(tone), math.sqrt(self.noise[tone].for_errors), self.duration
        return Peak(
            frequency=float(tone.cycles / duration),
            frequency_sigma=(0.5 if tone.pinned else spread.cycles * scale) / duration,
            amplitude=float(abs(tone.coefficient)),
            amplitude_sigma=spread.amplitude * scale,
            phase=float(np.angle(tone.coefficient)),
            phase_sigma=min(float(spread.phase * scale), math.pi),
            half_bin=0.5 / duration,
            width=float(tone.damping / (math.pi * duration)) if tone.damped else None,
            width_sigma=spread.damping * scale / (math.pi * duration) if tone.damped else None,
        )


def synthesis(tones: list[Tone], times: Array | int, is_complex: bool) -> Array:
    """The sum of the tones at `times` (in records), or at that many even steps."""
    poles = np.array([tone.pole for tone in tones], complex)
    coefficients = np.array([tone.coefficient for tone in tones], complex)
    if not isinstance(times, int):
        total = np.exp(times[:, None] * poles) @ coefficients
        return total if is_complex else total.real
    # exp(s·(a + b)) = exp(s·a)·exp(s·b) makes the whole sum one product of two small matrices.
    width = math.isqrt(times) + 1
    steps = np.arange(width)[:, None] / times
    coarse, fine = np.exp(steps * width * poles) * coefficients, np.exp(steps * poles).T
    total = (
        coarse @ fine
        if is_complex
        else np.hstack([coarse.real, -coarse.imag]) @ np.vstack([fine.real, fine.imag])
    )
    return total.ravel()[:times]
