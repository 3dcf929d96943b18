"""Calculus, shifts, envelopes and compression by way of the transform.

The transform takes the record as one period. Where its ends do not meet, pass `mirror=True`: the record
is then continued past its ends, which keeps the jump from ringing through the result.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy.fft

from dsp.arrays import Array, squared_modulus
from dsp.fourier import doubled_bins
from dsp.multiplying import multiplied
from dsp.signal import Signal, require_regular
from dsp.units import grouped

_MARGIN = 256  # samples


def derivative(signal: Signal, *, mirror: bool = False) -> Signal:
    """dy/dt: the transform times 2πi·f."""
    require_regular(signal, "A derivative")
    result = multiplied(
        signal, lambda f: 2j * np.pi * f * (np.abs(f) < signal.nyquist * (1 - 1e-12)), _MARGIN * mirror
    )
    return replace(result, unit=f"{grouped(signal.unit) or 1}/{signal.time_unit}")


def integral(signal: Signal, *, mirror: bool = False) -> Signal:
    """∫ y dt from the first sample: the transform over 2πi·f, plus the ramp that the mean integrates to."""
    require_regular(signal, "An integral")
    count = len(signal)
    margin = min(_MARGIN * mirror, count - 1)
    values = np.pad(signal.values, margin, "reflect", reflect_type="odd")
    if margin:
        # Fading the continuation out keeps the wrap-around smooth.
        fade = np.sin(np.linspace(0, np.pi / 2, margin // 2 + 1)) ** 2
        values[: fade.size] *= fade
        values[-fade.size :] *= fade[::-1]

    def gain(f: Array) -> Array:
        return np.divide(1, 2j * np.pi * f, out=np.zeros(f.size, complex), where=f != 0)

    result = multiplied(signal.with_values(values), gain).values[margin : margin + count]
    result = result - result[0] + values.mean() * signal.interval * np.arange(count)
    unit = f"{grouped(signal.unit)}·{signal.time_unit}" if signal.unit else signal.time_unit
    return replace(signal, values=result, unit=unit)


def shift(signal: Signal, delay: float, *, mirror: bool = False) -> Signal:
    """y(t − delay), for any fraction of a sample: the transform times exp(−2πi·f·delay)."""
    require_regular(signal, "A shift")
    return multiplied(
        signal, lambda f: np.exp(-2j * np.pi * f * delay), mirror * (_MARGIN + 2 * abs(delay) * signal.rate)
    )


def envelope(signal: Signal, *, mirror: bool = False) -> Signal:
    """The modulus of the analytic signal of y − mean. For a complex signal, its own modulus."""
    require_regular(signal, "An envelope")
    if signal.is_complex:
        return signal.with_values(np.abs(signal.values))
    centred = signal.with_values(signal.values - signal.values.mean())
    quadrature = multiplied(centred, lambda f: -1j * np.sign(f), mirror * max(_MARGIN, len(signal) / 8))
    return signal.with_values(np.hypot(centred.values, quadrature.values))


@dataclass(frozen=True, eq=False)
class Compression:
    rebuilt: Signal
    kept: int
    total: int
    """The number of coefficients; for a real signal, a bin and its conjugate are one."""
    energy_share: float
    rms_error: float


def compress(signal: Signal, keep: int) -> Compression:
    """Rebuild the signal from the `keep` coefficients with the most energy, which is the best that so
    many can do.
    """
    require_regular(signal, "Compression")
    if keep < 1:
        raise ValueError(f"Keep at least one coefficient, not {keep}.")
    forward, backward = (
        (scipy.fft.fft, scipy.fft.ifft) if signal.is_complex else (scipy.fft.rfft, scipy.fft.irfft)
    )
    bins = forward(signal.values)
    energy = squared_modulus(bins)
    if not signal.is_complex:
        energy[doubled_bins(len(signal))] *= 2
    keep = min(keep, bins.size)
    dropped = np.argpartition(energy, bins.size - keep)[: bins.size - keep]
    bins[dropped] = 0
    lost, total = float(energy[dropped].sum()), float(energy.sum())
    rebuilt = signal.with_values(backward(bins, len(signal)))
    return Compression(rebuilt, keep, bins.size, 1 - lost / total if total else 1.0, lost**0.5 / len(signal))
