"""The user's work at one moment."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import dsp
from app.model.origin import Origin
from app.model.settings import FileChoice, Settings, Span
from dsp.arrays import Array
from dsp.io import Channel, Recording
from dsp.units import quantity_text

MOST_REFERENCES = 4  # each has a colour of its own


@dataclass(frozen=True)
class Reference:
    """Frozen curves. They are kept as what made them, so that they can follow a change of scale or view."""

    name: str
    settings: Settings
    recording: Recording | None = None

    @property
    def document(self) -> "Document":
        return Document(self.settings, self.recording)


@dataclass(frozen=True)
class Document:
    settings: Settings = field(default_factory=Settings)
    recording: Recording | None = None
    origin: Origin | None = None
    """Where `recording` can be read again, if anywhere."""
    zoom: Mapping[str, Span] = field(default_factory=dict)
    """The visible range of each zoomed axis, by axis key."""

    references: tuple[Reference, ...] = ()

    def check(self) -> None:
        """Raise ValueError unless the parts fit together."""
        chosen, count = self.settings.file, len(self.recording.channels) if self.recording else 0
        if (self.recording or not self.settings.generated) and max(
            chosen.channel, *chosen.overlays, 0
        ) >= count:
            raise ValueError("the chosen channel is not among the data")
        if len(self.references) > MOST_REFERENCES:
            raise ValueError(f"There is room for {MOST_REFERENCES} references; remove one first.")
        for reference in self.references:
            reference.document.check()

    def arrays(self) -> dict[int, Array]:
        """The data that this document keeps in memory, by identity."""
        recordings = [self.recording, *(reference.recording for reference in self.references)]
        return {
            id(each.signal.values): each.signal.values
            for recording in recordings
            if recording
            for each in recording.channels
        }

    def with_reference(self) -> "Document":
        """With the current curves frozen, under a name that says what they are."""
        settings, channel = self.settings, self.channel
        what = channel.signal.name if channel else quantity_text(1 / settings.generator.interval, "Hz")
        taken = {reference.name[:1] for reference in self.references}
        name = (
            f"{next(letter for letter in 'ABCDEFGH' if letter not in taken)}: {what}, {settings.window.title}"
        )
        recording = Recording(self.recording.name, (channel,)) if self.recording and channel else None
        alone = settings.changed({"file.channel": 0, "file.overlays": (), "interpolation.enabled": False})
        frozen = replace(self, references=(*self.references, Reference(name, alone, recording)))
        frozen.check()
        return frozen

    @property
    def path(self) -> Path | None:
        return self.origin.path if self.origin else None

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

    def opened(self, recording: Recording, origin: Origin | None = None) -> "Document":
        """This document on other data. What belonged to the old data is dropped; the method stays."""
        fresh = {
            "source": "file",
            "file": FileChoice(),
            "estimator.method": "auto",
            "interpolation.enabled": False,
        }
        fresh["view.spectrum.log_frequency"] = _is_oversampled(recording.channels[0].signal)
        # In decibels, the many aliases of uneven times would fill the whole plot.
        if not recording.channels[0].signal.uniform:
            fresh["view.spectrum.level"] = "linear"
        elif self.channel and not self.channel.signal.uniform:
            fresh["view.spectrum.level"] = "db"
        if self.settings.pad.isdecimal():
            fresh["pad"] = "none"
        return replace(
            self,
            settings=self.settings.on_new_axes().changed(fresh),
            recording=recording,
            origin=origin,
            zoom={},
        )

    def reloaded(self, recording: Recording) -> "Document":
        """This document on a newer reading of its file, with the same channels wherever they now stand."""
        old, new, chosen = self.recording.names if self.recording else [], recording.names, self.settings.file
        if old[chosen.channel] not in new:
            raise ValueError(
                f"{recording.name} no longer has the channel {old[chosen.channel]}; open it afresh."
            )
        overlays = tuple(new.index(old[index]) for index in chosen.overlays if old[index] in new)
        places = {"file.channel": new.index(old[chosen.channel]), "file.overlays": overlays}
        return replace(self, settings=self.settings.changed(places), recording=recording)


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
