"""Finding sinusoids and fitting them with honest errors; docs/measurements.md gives the method."""

from dsp.peaks.peak import Peak
from dsp.peaks.search import find_peaks, subtract_tones

__all__ = ["Peak", "find_peaks", "subtract_tones"]
