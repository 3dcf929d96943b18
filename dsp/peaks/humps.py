"""Wide lines that noise drives, such as a resonator's: a Lorentzian hump of random bins."""

import math
from dataclasses import dataclass

import numpy as np

from dsp.arrays import Array
from dsp.fourier import Transform
from dsp.lines import fold

_TONE_ON_TOP = 14.0  # A bin this far above the hump is a tone of its own.


@dataclass(frozen=True)
class Hump:
    """In bins."""

    centre: float
    centre_sigma: float
    width: float
    width_sigma: float
    evidence: float
    """The log-likelihood gained over a flat floor."""


def hump_around(plain: Transform, cycles: float) -> Hump | None:
    """The hump of which the bins next to `cycles` are merely the highest, if there is one."""
    samples, is_complex = plain.length, plain.windowed.is_complex
    for reach in (48, 200, 800):
        bins = np.arange(round(cycles) - reach, round(cycles) + reach + 1)
        bins = bins[(bins * cycles > 0) & (is_complex or bins < samples / 2)][:samples]
        powers, own = plain.stored_squares[fold(plain, bins)], np.abs(bins - cycles) < 1
        # The highest bins were picked for being high, so they are left out.
        hump, height = _lorentzian(bins[~own], powers[~own], cycles)
        if hump and hump.width < reach / 2.5:
            flanks = [powers[side * (bins - hump.centre) > hump.width] for side in (-1, 1)]
            falls = all(flank.size >= 4 and flank.mean() < height / 3 for flank in flanks)
            return hump if falls and powers[own].max() < _TONE_ON_TOP * height else None
        if reach > samples / 4:
            break
    return None


def _lorentzian(bins: Array, powers: Array, centre: float) -> tuple[Hump | None, float]:
    """Maximise Whittle's likelihood for height / (1 + (2·offset/width)²) + floor, by Fisher scoring."""
    if bins.size < 16 or powers.min() <= 0:
        return None, 0.0
    first_width = np.ptp(bins) / 12
    near = powers[np.argsort(np.abs(bins - centre))[: max(3, round(2 * first_width))]].mean()
    guess = np.array([centre, *np.log([first_width, near, np.quantile(powers, 0.25)])])
    for _ in range(40):
        width, height, floor = np.exp(guess[1:])
        offset = 2 * (bins - guess[0]) / width
        line = height / (1 + offset**2)
        slope, model = 2 * line * offset / (1 + offset**2), line + floor
        scores = (
            np.column_stack([slope * 2 / width, slope * offset, line, np.full(bins.size, floor)])
            / model[:, None]
        )
        covariance = np.linalg.inv(scores.T @ scores + np.diag([1e-9, 1e-3, 1e-3, 0.1]))
        step = covariance @ scores.T @ (powers / model - 1)
        guess += np.clip(step, [-width / 4, -0.5, -0.5, -0.5], [width / 4, 0.5, 0.5, 0.5])
        if np.abs(step[1:3]).max() < 3e-3:
            break
    centre_sigma, log_width_sigma = np.sqrt(np.abs(np.diag(covariance)[:2]))
    evidence = bins.size * (math.log(powers.mean()) + 1) - float(np.sum(np.log(model) + powers / model))
    if not (width > 2 and log_width_sigma < 0.8 and abs(guess[0] - centre) < 1.5 * width and evidence > 8):
        return None, 0.0
    return Hump(
        float(guess[0]), float(centre_sigma), float(width), float(width * log_width_sigma), evidence
    ), float(height)
