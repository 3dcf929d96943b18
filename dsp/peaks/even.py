"""Peaks of an evenly sampled signal, fitted in its DFT."""

import math
from dataclasses import replace

import numpy as np

from dsp.arrays import Array
from dsp.fourier import Transform
from dsp.peaks.candidates import candidates
from dsp.peaks.domains import Bins
from dsp.peaks.fitting import Fit, Tone
from dsp.peaks.humps import hump_around
from dsp.peaks.noise import Floor, local_floor
from dsp.peaks.peak import Peak
from dsp.peaks.selection import Noise, Selection

_REACH = 48  # bins on either side of a sharp line
_NEAR = 6
_ROUNDING = 1e-9  # of the largest bin: no fit is believed beyond this
_FEW_CYCLES = 8


class EvenSelection(Selection):
    def __init__(self, plain: Transform) -> None:
        signal = plain.windowed
        count = len(signal)
        super().__init__(
            signal.duration,
            count if signal.is_complex else count / 2,
            math.inf if signal.is_complex else count / 2,
        )
        self._plain = plain
        self._floors: list[Floor] = []
        self._least = _ROUNDING**2 * float(plain.stored_squares[1:].max(initial=0)) + 1e-300

    def search(self, windowed: Transform, false_alarm: float, limit: int) -> None:
        self.tones = candidates(windowed, self._plain, limit)
        strongest = self.tones[0] if self.tones else None
        if strongest and 1.4 < strongest.cycles < _FEW_CYCLES and not self._plain.windowed.is_complex:
            self.settle(false_alarm, protected=[strongest])
            if (
                strongest in self.tones
                and not strongest.damped
                and strongest.cycles > 1.6
                and self._fit_series(strongest, false_alarm, limit)
            ):
                return
        self.settle(false_alarm)
        if strongest and strongest not in self.tones:
            self._restore_if_wide(strongest, false_alarm)

    def _restore_if_wide(self, tone: Tone, false_alarm: float) -> None:
        """No bin of a noise-driven line stands out from its neighbours, but together they may."""
        hump = hump_around(self._plain, tone.guess)
        if hump and hump.evidence > 2 * math.log(self.frequencies / false_alarm):
            self.tones = [other for other in self.tones if abs(other.cycles - hump.centre) > hump.width]
            self.tones.append(Tone(tone.guess, tone.guess - 1, tone.guess + 1))
            self.settle(None)

    def _fit_series(self, base: Tone, false_alarm: float, limit: int) -> bool:
        """With few cycles, harmonics merge in the spectrum, pull on the fit and pass for noise.

        So the whole series is fitted, and kept if the fundamental and any harmonic are significant.
        """
        before = list(self.tones)
        self._add_harmonics(base, limit)
        series = [
            tone
            for tone in self.tones
            if abs(tone.cycles / base.cycles - round(tone.cycles / base.cycles)) < 0.05
        ]
        self.settle(false_alarm, protected=series)
        weak = [tone for tone in self.tones if self.margin(tone, false_alarm) < 1]
        band = self._domain.bins <= max(tone.cycles for tone in series)
        # A pulse that happens once has no period, however well a series of peaks can be laid through it.
        periodic = self._powers[band].sum() < 0.1 * self._plain.stored_squares[self._domain.bins[band]].sum()
        if (
            periodic
            and base in self.tones
            and base not in weak
            and any(tone.parent and tone not in weak for tone in self.tones)
        ):
            self.silent = weak
            return True
        self.tones, self.drift = before, True
        return False

    def _add_harmonics(self, base: Tone, limit: int) -> None:
        self.drift = True
        highest = min(
            limit,
            int(min(_REACH + base.cycles, self.nyquist - 1) / base.cycles),
            (len(self._plain.windowed) - 12) // 4,
        )
        # A few at a time, since a high harmonic only fits once the fundamental is well known.
        for first, last in ((2, 3), (4, 8), (9, highest)):
            added = [
                Tone(n * base.cycles, 0, 0, parent=base, multiple=n)
                for n in range(first, min(last, highest) + 1)
                if all(abs(n * base.cycles - tone.cycles) > 1 for tone in self.tones)
            ]
            self.tones += added
            if added and last < highest:
                self.refit()

    def refit(self) -> None:
        signal = self._plain.windowed
        centres = np.array([tone.cycles for tone in self.tones])
        reaches = np.array([_reach(tone) for tone in self.tones])
        self._domain = domain = Bins(self._plain.stored, len(signal), signal.is_complex, centres, reaches)
        # The noise weights the fit, and the fit shows the noise; the first time round it takes two turns.
        for _ in range(1 if self._floors else 2):
            expected = self._expected(domain.bins)
            self.fit = Fit(domain, self.tones, np.tile(np.sqrt(2 / expected), 2), self.drift)
            self._powers = (self.fit.residual.reshape(2, -1) ** 2).sum(axis=0)
            self._kept = 1 - self.fit.leverage.reshape(2, -1).mean(axis=0)
            self._floors = [self._floor(tone, reach) for tone, reach in zip(self.tones, reaches, strict=True)]
        self.noise = {
            tone: self._noise(tone, floor, expected)
            for tone, floor in zip(self.tones, self._floors, strict=True)
        }

    def _expected(self, bins: Array) -> Array:
        """Each bin's noise, from the floor of the nearest tone."""
        if not self._floors:
            return np.full(bins.size, self._least / _ROUNDING**2)
        nearest = np.abs(bins[:, None] - [floor.centre for floor in self._floors]).argmin(axis=1)
        levels = np.array([floor.at(bins) for floor in self._floors])[nearest, np.arange(bins.size)]
        return np.maximum(levels, self._least)

    def _within(self, tone: Tone, reach: float) -> Array:
        return np.abs(self._domain.bins - tone.cycles) <= reach

    def _floor(self, tone: Tone, reach: float) -> Floor:
        inside = self._within(tone, reach)
        floor = local_floor(self._domain.bins[inside], self._powers[inside], self._kept[inside], tone.cycles)
        return replace(floor, level=max(floor.level, self._least))

    def _noise(self, tone: Tone, floor: Floor, expected: Array) -> Noise:
        weighted = float(np.interp(tone.cycles, self._domain.bins, expected))
        near = self._within(tone, _NEAR + tone.width)
        averaged = float(self._kept[near].sum())
        excess = float((self._powers / floor.at(self._domain.bins))[near].sum()) / max(averaged, 0.5)
        wide = floor.level / weighted
        if excess < 1 + 3.5 / math.sqrt(max(averaged, 0.5)):
            return Noise(wide, wide, floor.averaged)
        # The line is no pure tone. What is left of it enlarges the errors, and is no ground for
        # further peaks.
        stronger = any(
            abs(other.coefficient) > abs(tone.coefficient)
            and abs(other.cycles - tone.cycles) <= _REACH / 2 + 3 * other.width
            for other in self.tones
        )
        # Nor is the flank of a hump around DC a line.
        below = self._within(tone, _REACH) & (np.abs(self._domain.bins) < abs(tone.cycles) / 2)
        height = self._plain.stored_squares[self._domain.bins[self._within(tone, 1)]].max(initial=0)
        stronger = stronger or (
            tone.parent is None
            and self._plain.stored_squares[self._domain.bins[below]].max(initial=0) > height / 2
        )
        return Noise(wide * excess, *((wide * excess, averaged) if stronger else (wide, floor.averaged)))

    def peak(self, tone: Tone) -> Peak:
        peak, near = super().peak(tone), self._within(tone, _NEAR + tone.width)
        explained = self._powers[near].sum() < 0.3 * self._plain.stored_squares[self._domain.bins[near]].sum()
        if explained or tone.parent or (hump := hump_around(self._plain, tone.cycles)) is None:
            return peak
        sigma = math.hypot(hump.centre - tone.cycles, hump.centre_sigma) / self.duration
        width, width_sigma = hump.width / self.duration, hump.width_sigma / self.duration
        return replace(
            peak, frequency_sigma=max(peak.frequency_sigma, sigma), width=width, width_sigma=width_sigma
        )


def _reach(tone: Tone) -> float:
    return min(max(_REACH, 6 * tone.width, 2 * tone.damping), 10_000)
