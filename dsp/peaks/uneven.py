"""Peaks of a signal with uneven times or gaps: fit the strongest, subtract it, and look again.

The sampling makes copies of every line, and only subtraction tells the copies from the lines.
"""

import math
from copy import deepcopy

import numpy as np

from dsp.arrays import Array
from dsp.lombscargle import Sampling
from dsp.peaks.candidates import DYNAMIC_RANGE, FEWEST_CYCLES
from dsp.peaks.domains import Samples
from dsp.peaks.fitting import Fit, Tone
from dsp.peaks.selection import Noise, Selection

_NEAR = 30  # bins
_MOST_MISSES = 3
_MOST_CELLS = 5 * 10**6  # samples times tones


class UnevenSelection(Selection):
    def __init__(self, sampling: Sampling, values: Array) -> None:
        self._sampling, self._is_complex = sampling, np.iscomplexobj(values)
        super().__init__(sampling.duration, sampling.independent * (1 + self._is_complex), math.inf)
        self._domain = Samples(sampling.times / sampling.duration, values)
        self._cycles = sampling.frequencies(self._is_complex) * sampling.duration
        self._least = 1e-18 * float(np.var(values)) + 1e-300

    def _rest(self, fit: Fit) -> Array:
        """The periodogram of what a fit leaves."""
        rows = fit.residual
        return self._sampling.power(
            rows[: rows.size // 2] + 1j * rows[rows.size // 2 :] if self._is_complex else rows
        )

    def search(self, false_alarm: float, limit: int) -> None:
        size = self._domain.data.size
        self.drift = size > 20
        power = self._rest(Fit(self._domain, [], drift=self.drift))
        strongest = power.max()
        excluded, misses = np.abs(self._cycles) < FEWEST_CYCLES + 0.25, 0
        while (
            len(self.tones) < min(limit, max(1, _MOST_CELLS // size), (size - 3) // 3)
            and misses < _MOST_MISSES
        ):
            cycles = float(self._cycles[index := int(np.argmax(np.where(excluded, 0, power)))])
            if excluded[index] or power[index] <= DYNAMIC_RANGE**2 * strongest:
                break
            before, count = deepcopy(self.tones), len(self.tones)
            self.tones.append(Tone(cycles, cycles - 1, cycles + 1, damped=True))
            self.drift = size > 20
            self.settle(false_alarm)
            excluded |= np.abs(self._cycles - cycles) < 1
            if len(self.tones) > count:
                power = self._power
                continue
            # In red noise the highest point may be no line, while a real one waits further up.
            self.tones, misses = before, misses + 1
            excluded |= np.abs(self._cycles - cycles) < min(abs(cycles), _NEAR)
            if abs(cycles) > 2 * _NEAR:
                break
        self.settle(None)

    def refit(self) -> None:
        self.fit = Fit(self._domain, self.tones, drift=self.drift)
        variance = max(self.fit.chi_square / max(self.fit.freedom, 1), self._least)
        self._power = self._rest(self.fit)
        # White noise gives the periodogram the mean 2·variance / samples.
        white = 2 * variance / self._sampling.times.size
        self.noise = {}
        for tone in self.tones:
            reach = min(max(abs(tone.cycles) / 2, 4), _NEAR)
            distance = np.abs(self._cycles - tone.cycles)
            near = self._power[(distance > 1) & (distance <= reach) & (self._cycles != 0)]
            excess, averaged = float(near.mean()) / white if near.size else 1.0, 2 * (reach - 1)
            coloured = excess > 1 + 2 / math.sqrt(averaged)
            level = variance * excess if coloured else variance
            self.noise[tone] = Noise(level, level, averaged if coloured else self.fit.freedom / 2)
