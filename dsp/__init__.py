"""Fourier analysis in real units. What `__all__` lists is the public interface; see docs/library.md."""

from dsp import io, waves
from dsp.advice import Advice, advise
from dsp.aliasing import AliasMap, alias, alias_map
from dsp.fourier import Transform, frequencies, inverse_transform, transform
from dsp.interpolation import interpolate
from dsp.lombscargle import LombScargle, lomb_scargle
from dsp.measurements import Measurements, measure
from dsp.padding import padded_length
from dsp.peaks import Peak, find_peaks, subtract_tones
from dsp.resampling import fill_gaps, keep_every, resample_uniform, restore_gaps
from dsp.segments import Spectrogram, Welch, spectrogram, welch
from dsp.signal import Signal
from dsp.spectra import Spectrum, spectrum, spectrum_of
from dsp.trends import detrend
from dsp.windows import Window, WindowFigures

__all__ = [
    "Advice",
    "AliasMap",
    "LombScargle",
    "Measurements",
    "Peak",
    "Signal",
    "Spectrogram",
    "Spectrum",
    "Transform",
    "Welch",
    "Window",
    "WindowFigures",
    "advise",
    "alias",
    "alias_map",
    "detrend",
    "fill_gaps",
    "find_peaks",
    "frequencies",
    "interpolate",
    "inverse_transform",
    "io",
    "keep_every",
    "lomb_scargle",
    "measure",
    "padded_length",
    "resample_uniform",
    "restore_gaps",
    "spectrogram",
    "spectrum",
    "spectrum_of",
    "subtract_tones",
    "transform",
    "waves",
    "welch",
]
