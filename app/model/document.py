"""The user's work at one moment."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import dsp
from app.model.settings import FileChoice, Settings, Span
from dsp.io import Channel, Recording


@dataclass(frozen=True)
class Document:
    settings: Settings = field(default_factory=Settings)
    recording: Recording | None = None
    path: Path | None = None
    """Where `recording` was read from, if that was a file of the user's."""
    zoom: Mapping[str, Span] = field(default_factory=dict)
    """The visible range of each zoomed axis, by axis key."""

    @property
    def channel(self) -> Channel | None:
        """The recorded channel being analysed; None for a generated signal."""
        if self.settings.generated or self.recording is None:
            return None
        return self.recording.channels[self.settings.file.channel]

    @property
    def time_unit(self) -> str:
        if self.channel is None:
            return "s"
        unit = self.channel.signal.time_unit
        return "s" if unit == "sample" and self.settings.file.interval else unit

    def opened(self, recording: Recording, path: Path | None = None) -> "Document":
        """This document on other data. What belonged to the old data is dropped; the method stays."""
        fresh = {"source": "file", "file": FileChoice(), "region": None, "interpolation.enabled": False}
        fresh["view.spectrum.log_frequency"] = _is_oversampled(recording.channels[0].signal)
        if self.settings.pad.isdecimal():
            fresh["pad"] = "none"
        return replace(self, settings=self.settings.changed(fresh), recording=recording, path=path, zoom={})


def _is_oversampled(signal: dsp.Signal) -> bool:
    """Whether nearly all the power would be squeezed against the left edge of a linear frequency axis."""
    head = signal[: 2**16]
    if head.is_complex or not head.uniform or len(head) < 500:
        return False
    try:
        power = dsp.spectrum(dsp.fill_gaps(head)).values
    except ValueError:
        return False
    return bool(power[: power.size // 40].sum() > 0.95 * power.sum())
