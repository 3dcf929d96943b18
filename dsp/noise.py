"""White Gaussian noise as a function of time."""

from functools import cache

import numpy as np

from dsp.arrays import Array

_GOLDEN = 0x9E3779B97F4A7C15
_MIXERS = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB))  # the SplitMix64 finaliser
_IGNORED_BITS = 12  # so that two roundings of the same instant agree


@cache
def _quantiles() -> Array:
    from scipy.special import ndtri

    table = ndtri((np.arange(2**16) + 0.5) / 2**16)
    return table / (table.std() * np.sqrt(2))


def white_noise(times: Array, seed: int) -> Array:
    """Mean 0, standard deviation 1, independent at distinct instants, and the same for the same t and seed.

    Each instant is hashed, so the values depend on neither the sampling rate nor NumPy's generators.
    """
    state = (np.ravel(times) + 0.0).view(np.uint64) + np.uint64(1 << (_IGNORED_BITS - 1))
    state >>= np.uint64(_IGNORED_BITS)
    state += np.uint64((seed + 1) * _GOLDEN % 2**64)
    for shift, multiplier in _MIXERS:
        state ^= state >> np.uint64(shift)
        state *= np.uint64(multiplier)
    state >>= np.uint64(32)
    draws = state.view(np.int64)
    # The sum of two table values reaches 6σ; one alone would stop at 4.3σ.
    return (_quantiles().take(draws >> 16) + _quantiles().take(draws & 0xFFFF)).reshape(np.shape(times))
