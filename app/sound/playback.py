"""One loudspeaker stream, for a recording or for tones that change while they sound."""

from typing import Any

import numpy as np

from app.sound.devices import open_stream, start
from dsp.arrays import Array
from dsp.audio import ToneBank
from dsp.waves import Line


class Playback:
    def __init__(self) -> None:
        self._stream = open_stream("output", None, callback=self._fill, blocksize=2048, latency=0.15)
        self.rate: float = self._stream.samplerate
        self.tones: tuple[Line, ...] = ()
        self._bank, self._playing = ToneBank(self.rate), np.zeros(0)
        self._waiting: list[Array] = []
        self._quiet_samples = 0
        start(self._stream)

    def play(self, samples: Array) -> None:
        """What is playing fades out first. An empty array only stops it."""
        self._quiet_samples = 0
        self._waiting.append(samples)

    def _fill(self, out: Array, frames: int, *_: Any) -> None:
        part, self._playing = self._playing[:frames], self._playing[frames:]
        if self._waiting:
            part, self._playing = part * np.linspace(1, 0, part.size), self._waiting.pop(0)
        out[:, 0] = self._bank.block(self.tones, frames) if self.tones or not self._bank.silent else 0
        out[: part.size, 0] += part
        self._quiet_samples = 0 if part.size or self.tones else self._quiet_samples + frames

    @property
    def alive(self) -> bool:
        return bool(self._stream.active)

    @property
    def finished(self) -> bool:
        """Whether the last sound has had time to leave the device's buffer."""
        return self._quiet_samples > self.rate and not self._waiting and not self.tones

    def close(self) -> None:
        self._stream.close()
