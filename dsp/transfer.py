"""The transfer function from one signal to another."""

from dataclasses import dataclass, field

import numpy as np
import scipy.fft

from dsp.arrays import Array, read_only, squared_modulus
from dsp.pairs import require_matched
from dsp.segments import Segments, default_segment
from dsp.signal import Signal
from dsp.trends import detrend
from dsp.units import grouped
from dsp.windows import Window


@dataclass(frozen=True, eq=False)
class TransferFunction:
    """At ascending `frequencies`; NaN where the input has no power."""

    frequencies: Array = field(repr=False)
    values: Array = field(repr=False)
    """H = ⟨conj(X)·Y⟩ / ⟨|X|²⟩, which noise on the output does not bias."""
    coherence: Array = field(repr=False)
    """|⟨conj(X)·Y⟩|² / (⟨|X|²⟩·⟨|Y|²⟩): the share of the output that the input explains."""
    impulse_response: Signal
    """The inverse transform of H over the interval, from an eighth of a segment before t = 0."""
    unit: str
    segment: int
    averaged: int


def transfer_function(
    source: Signal, output: Signal, segment: int | None = None, *, window: Window | str = "hann"
) -> TransferFunction:
    """Averaged over half-overlapping segments, which should be several times longer than the impulse
    response.
    """
    require_matched(source, output, "A transfer function")
    if len(source) != len(output):
        raise ValueError(
            f"A transfer function needs equal lengths, not {len(source):,} and {len(output):,}; "
            "use reconcile."
        )
    is_complex, segment = source.is_complex or output.is_complex, segment or default_segment(len(source))
    ins, outs = (
        Segments(
            signal.with_values(detrend(signal).values.astype(complex if is_complex else float)),
            segment,
            0.5,
            window,
            "none",
            "none",
        )
        for signal in (source, output)
    )
    if ins.count < 2:
        raise ValueError(
            f"Coherence needs two segments or more; use segments of at most {len(source) * 2 // 3:,} samples."
        )
    sums = np.zeros((3, ins.like.stored.size), complex)
    for x, y in zip(ins.transforms(), outs.transforms(), strict=True):
        sums += [(x.conj() * y).sum(axis=0), squared_modulus(x).sum(axis=0), squared_modulus(y).sum(axis=0)]
    cross, power_in, power_out = sums[0], sums[1].real, sums[2].real
    driven = power_in > 1e-22 * power_in.max()
    with np.errstate(all="ignore"):
        values = np.where(driven, cross / power_in, np.nan)
        coherence = np.minimum(np.abs(values) * np.abs(cross) / power_out, 1)
    response = (scipy.fft.ifft if is_complex else scipy.fft.irfft)(
        np.nan_to_num(values), segment
    ) / source.interval
    unit = (
        ""
        if source.unit == output.unit
        else f"{grouped(output.unit) or 1}/{grouped(source.unit)}"
        if source.unit
        else output.unit
    )
    impulse = Signal(
        np.roll(response, segment // 8),
        source.interval,
        -(segment // 8) * source.interval,
        unit=f"{grouped(unit) or 1}/{source.time_unit}",
        time_unit=source.time_unit,
        name="Impulse response",
    )
    frequencies = (np.fft.fftfreq if is_complex else np.fft.rfftfreq)(segment, source.interval)
    columns = (
        read_only(np.fft.fftshift(each) if is_complex else each) for each in (frequencies, values, coherence)
    )
    return TransferFunction(next(columns), next(columns), next(columns), impulse, unit, segment, ins.count)
