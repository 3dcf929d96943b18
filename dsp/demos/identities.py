"""The identities of the DFT, each as its two sides. f and g are sequences, F and G their transforms."""

from collections.abc import Callable

import numpy as np
from scipy.fft import fft

from dsp.arrays import Array

Sides = tuple[Array, Array]


def convolution(f: Array, g: Array) -> Array:
    """Σ_m f_m·g_(k−m), summed directly, with indices that wrap around."""
    return np.array([f @ np.roll(g[::-1], k + 1) for k in range(f.size)])


def correlation(f: Array, g: Array) -> Array:
    """Σ_m conj(f_m)·g_(m+k)."""
    return np.array([np.vdot(f, np.roll(g, -k)) for k in range(f.size)])


def _mirrored(f: Array) -> Array:
    return np.roll(f[::-1], 1)


def _turn(f: Array) -> Array:
    return np.exp(-2j * np.pi * np.arange(f.size) / f.size)


# name -> (left side, right side, both computed)
IDENTITIES: dict[str, tuple[str, str, Callable[[Array, Array], Sides]]] = {
    "sum": ("F₀", "Σ f", lambda f, _: (fft(f)[:1], f.sum(keepdims=True))),
    "linearity": ("DFT[f + 2g]", "F + 2G", lambda f, g: (fft(f + 2 * g), fft(f) + 2 * fft(g))),
    "even": (
        "DFT[even part of Re f]",
        "Re DFT[Re f]",
        lambda f, _: (fft(f.real + _mirrored(f.real)) / 2, fft(f.real).real),
    ),
    "odd": (
        "DFT[odd part of Re f]",
        "i Im DFT[Re f]",
        lambda f, _: (fft(f.real - _mirrored(f.real)) / 2, 1j * fft(f.real).imag),
    ),
    "imaginary even": (
        "DFT[i × even part]",
        "i Re DFT[Re f]",
        lambda f, _: (fft(0.5j * (f.real + _mirrored(f.real))), 1j * fft(f.real).real),
    ),
    "shift": (
        "DFT[f, one step later]",
        "F exp(−2πij/N)",
        lambda f, _: (fft(np.roll(f, 1)), fft(f) * _turn(f)),
    ),
    "scaling": (
        "DFT[f, stretched by 2]",
        "F, twice over",
        lambda f, _: (fft(np.kron(f, [1, 0])), np.tile(fft(f), 2)),
    ),
    "difference": (
        "DFT[differences of f]",
        "F (1 − exp(−2πij/N))",
        lambda f, _: (fft(f - np.roll(f, 1)), fft(f) * (1 - _turn(f))),
    ),
    "running sum": (
        "DFT[running sum], j ≥ 1",
        "F / (1 − exp(−2πij/N))",
        lambda f, _: (fft(np.cumsum(f - f.mean()))[1:], fft(f)[1:] / (1 - _turn(f))[1:]),
    ),
    "convolution": ("DFT[f ∗ g]", "F G", lambda f, g: (fft(convolution(f, g)), fft(f) * fft(g))),
    "product": ("DFT[f g]", "(F ∗ G) / N", lambda f, g: (fft(f * g), convolution(fft(f), fft(g)) / f.size)),
    "correlation": (
        "DFT[f correlated with g]",
        "conj(F) G",
        lambda f, g: (fft(correlation(f, g)), fft(f).conj() * fft(g)),
    ),
    "conjugate product": (
        "DFT[conj(f) g]",
        "(F correlated with G) / N",
        lambda f, g: (fft(f.conj() * g), correlation(fft(f), fft(g)) / f.size),
    ),
    "parseval": (
        "Σ |f|²",
        "Σ |F|² / N",
        lambda f, _: (np.array([np.vdot(f, f)]), np.array([np.vdot(fft(f), fft(f)) / f.size])),
    ),
}
