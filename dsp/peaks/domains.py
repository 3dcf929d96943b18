"""The two places where tones are fitted: near them in the DFT, or on the samples themselves.

Time u runs from 0 to 1 over the record, so frequencies are in cycles a record, that is, in bins.
A tone is c·exp(s·u), or its real part, with the pole s = −damping + 2πi·cycles.
"""

from typing import Protocol

import numpy as np

from dsp.arrays import Array


class Domain(Protocol):
    data: Array
    """Real numbers with equal, independent noise if the signal's noise is white."""
    background: Array
    """Columns that are always fitted along with the tones."""
    drift: Array
    """Columns for a polynomial drift."""

    def shapes(self, poles: Array) -> tuple[Array, Array, Array, Array]:
        """A column a pole, for c = 1 and for c = i; then the same two for u·exp(s·u)."""


def _stacked(values: Array) -> Array:
    return np.concatenate([values.real, values.imag])


class Bins:
    """Some bins of the plain DFT. By Parseval's theorem, least squares on all of them equals least
    squares on the samples, and nearly all that a tone has to tell lies within a few dozen bins of it.
    """

    def __init__(self, dft: Array, samples: int, is_complex: bool, centres: Array, reaches: Array) -> None:
        self.samples, self.is_complex = samples, is_complex
        lowest, highest = (-((samples - 1) // 2) if is_complex else 1), samples // 2
        spans = [
            np.arange(round(centre - reach), round(centre + reach) + 1)
            for centre, reach in zip(centres, reaches, strict=True)
        ]
        bins = np.unique(np.concatenate(spans))
        if is_complex:
            bins = np.unique((bins - lowest) % samples + lowest)
        self.bins = bins = bins[(bins >= lowest) & (bins <= highest) & (bins != 0)]
        self.data = _stacked(dft[bins])

        # Whatever lies far away leaks into a band as a nearly constant complex value.
        bands = [
            band
            for band in np.split(np.arange(bins.size), np.flatnonzero(np.diff(bins) > 1) + 1)
            if band.size > 60 and np.abs(bins[band]).min() > 1
        ]
        constant = np.zeros((bins.size, len(bands)))
        for column, band in enumerate(bands):
            constant[band, column] = 1
        self.background = _stacked(np.hstack([constant, 1j * constant]))
        # Away from DC, these span the DFTs of u, u² and u³.
        z = np.exp(-2j * np.pi * bins / samples)
        pole = 1 / (samples * np.expm1(-2j * np.pi * bins / samples))
        powers = np.column_stack([pole, z * pole**2, z * (z + 1) * pole**3])
        self.drift = _stacked(np.hstack([powers, 1j * powers]) if is_complex else powers)

    def shapes(self, poles: Array) -> tuple[Array, Array, Array, Array]:
        plain, ramped = self._kernels(poles)
        if self.is_complex:
            return _stacked(plain), _stacked(1j * plain), _stacked(ramped), _stacked(1j * ramped)
        twin, ramped_twin = self._kernels(poles.conj())
        return (
            _stacked((plain + twin) / 2),
            _stacked((plain - twin) * 0.5j),
            _stacked((ramped + ramped_twin) / 2),
            _stacked((ramped - ramped_twin) * 0.5j),
        )

    def _kernels(self, poles: Array) -> tuple[Array, Array]:
        """The DFTs of exp(s·u) and u·exp(s·u), as geometric sums."""
        n = self.samples
        cycles = poles.imag / (2 * np.pi)
        offsets = cycles - self.bins[:, None]
        exponent = poles.real + 2j * np.pi * (offsets - n * np.round(offsets / n))
        whole = np.expm1(poles.real + 2j * np.pi * (cycles - np.round(cycles)))
        near = np.abs(exponent) < 1e-5
        inverse = 1 / np.expm1(np.where(near, 1, exponent) / n)
        plain = whole * inverse
        ramped = (whole + 1) * inverse - plain * (1 + inverse) / n
        if near.any():
            x, first, second = exponent[near], (n - 1) / 2, (n - 1) * (2 * n - 1) / (6 * n)
            plain[near], ramped[near] = n + x * first + x**2 * second / 2, first + x * second
        return plain, ramped


class Samples:
    """The samples at any times."""

    def __init__(self, times: Array, values: Array) -> None:
        self.times, self.is_complex = times, np.iscomplexobj(values)
        self.data = self._rows(values)
        powers = np.vander(2 * times - 1, 4, increasing=True)
        self.background, self.drift = (
            self._rows(np.hstack([part, 1j * part]) if self.is_complex else part)
            for part in (powers[:, :1], powers[:, 1:])
        )

    def _rows(self, values: Array) -> Array:
        return _stacked(values) if self.is_complex else values.real

    def shapes(self, poles: Array) -> tuple[Array, Array, Array, Array]:
        plain = np.exp(self.times[:, None] * poles)
        ramped = plain * self.times[:, None]
        return self._rows(plain), self._rows(1j * plain), self._rows(ramped), self._rows(1j * ramped)
