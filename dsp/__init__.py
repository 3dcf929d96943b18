"""Fourier analysis in real units. What `__all__` lists is the public interface; see docs/library.md."""

from dsp import io, waves
from dsp.aliasing import AliasMap, alias, alias_map
from dsp.fourier import Transform, frequencies, inverse_transform, transform
from dsp.interpolation import interpolate
from dsp.padding import padded_length
from dsp.resampling import fill_gaps, keep_every, resample_uniform
from dsp.signal import Signal
from dsp.spectra import Spectrum, spectrum, spectrum_of
from dsp.trends import detrend
from dsp.windows import Window, WindowFigures

__all__ = [
    "AliasMap",
    "Signal",
    "Spectrum",
    "Transform",
    "Window",
    "WindowFigures",
    "alias",
    "alias_map",
    "detrend",
    "fill_gaps",
    "frequencies",
    "interpolate",
    "inverse_transform",
    "io",
    "keep_every",
    "padded_length",
    "resample_uniform",
    "spectrum",
    "spectrum_of",
    "transform",
    "waves",
]
