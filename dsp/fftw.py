"""FFTW on all cores as the back end of scipy.fft, for long transforms."""

import importlib.util
import os
from functools import cache
from typing import Any

import scipy.fft

_WORTHWHILE = 2**18  # points; below this, waking the threads costs more than they save


@cache
def _library() -> Any:
    import pyfftw.interfaces

    pyfftw.interfaces.cache.enable()
    pyfftw.interfaces.cache.set_keepalive_time(5)
    return pyfftw.interfaces.scipy_fft


class _Backend:
    __ua_domain__ = "numpy.scipy.fft"

    @staticmethod
    def __ua_function__(method: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        values = arguments[0]
        suits = getattr(values, "ndim", 0) == 1 and values.size >= _WORTHWHILE
        if not suits or method.__name__ not in ("fft", "ifft", "rfft", "irfft"):
            return NotImplemented
        return getattr(_library(), method.__name__)(*arguments, **keywords | {"workers": os.cpu_count()})


def use_if_installed() -> bool:
    """For the whole process, unless SPECTRUM_EXPLORER_FFT is "scipy"."""
    if os.environ.get("SPECTRUM_EXPLORER_FFT") == "scipy" or not importlib.util.find_spec("pyfftw"):
        return False
    scipy.fft.register_backend("scipy")
    scipy.fft.set_global_backend(_Backend)
    return True
