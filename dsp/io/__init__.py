"""Reading instrument files."""

from dsp.io.loading import load
from dsp.io.recording import Channel, Notice, ReadError, Recording

__all__ = ["Channel", "Notice", "ReadError", "Recording", "load"]
