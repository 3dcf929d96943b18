"""The noise near a peak, and how high noise alone can reach."""

import math
from dataclasses import dataclass

import numpy as np

from dsp.arrays import Array

_OUTLIER = 7.0  # times the level; noise exceeds it once in a thousand bins


def threshold(false_alarm: float, frequencies: float, averaged: float) -> float:
    """The power over noise, z, that noise alone exceeds anywhere with the probability `false_alarm`.

    Solves frequencies·√z·(1 + z/m)^(−m + ½) = false_alarm: Rice's count of upcrossings, for a noise
    level that is itself the mean of m = `averaged` exponential values.
    """
    if averaged < 1:
        return math.inf
    z = 10.0
    for _ in range(8):
        exponent = math.log(max(frequencies, 1) * math.sqrt(min(z, 2 * averaged)) / false_alarm) / max(
            averaged - 0.5, 0.5
        )
        z = averaged * math.expm1(min(exponent, 200))
    return z


@dataclass(frozen=True)
class Floor:
    """The mean |noise|² of a bin near `centre`: level·(bin / centre)^slope."""

    centre: float
    level: float
    slope: float
    averaged: float
    """How many independent values the level is worth."""

    def at(self, bins: Array) -> Array:
        return self.level * (np.abs(bins) / abs(self.centre)) ** self.slope


def local_floor(bins: Array, powers: Array, kept: Array, centre: float) -> Floor:
    """Fit the residual `powers` of the bins around a peak, of whose noise the fit left the shares `kept`.

    Other lines are left out as outliers. The floor is flat unless a slope is significant.
    """
    usable = kept > 0.05
    bins, powers, kept = bins[usable], powers[usable] / kept[usable], kept[usable]
    if bins.size == 0 or not powers.any():
        return Floor(centre, 0.0, 0.0, float(kept.sum()))
    x = np.log(np.abs(bins / centre))
    level, slope, averaged = float(np.median(powers)) / math.log(2), 0.0, float(kept.sum())
    if bins.size >= 12 and np.ptp(x) > 0.5:
        # The logarithm of an exponential value has the variance π²/6, and the mean −0.577.
        logs, middle = np.log(np.maximum(powers, 1e-6 * level + 1e-300)), np.average(x, weights=kept)
        spread = float(kept @ (x - middle) ** 2)
        trend = float(kept @ ((x - middle) * logs)) / spread
        if abs(trend) > 2.2 * math.sqrt(np.pi**2 / 6 / spread):
            slope = float(np.clip(trend, -6, 6))
            # Beyond the bins the slope is less sure, but never so unsure that no height could be a peak.
            averaged = max(2.0, 1 / (1 / averaged + np.pi**2 / 6 * float(middle) ** 2 / spread))
            powers = powers * np.exp(-slope * x)
            level = float(np.median(powers)) / math.log(2)
    for _ in range(3):
        # Among few values the median is too unsure to call any of them an outlier.
        inside = powers <= _OUTLIER * (1 + 20 / bins.size) * level
        level = float(np.average(powers[inside], weights=kept[inside])) if inside.any() else level
    # At the edge of a noise band, the quiet side says nothing about the peak.
    sides = [
        np.median(powers[side]) / math.log(2) for side in (bins < centre, bins > centre) if side.sum() >= 20
    ]
    if len(sides) == 2 and max(sides) > 3 * min(sides):
        level, averaged = max(level, float(max(sides))), averaged / 4
    return Floor(centre, level, slope, averaged)
