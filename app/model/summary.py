"""An analysis as JSON and as text: what `analyze` prints."""

from typing import Any

import numpy as np

from app.model.analysis import Analysis
from app.model.describe import channel_summary, frequency_text, reading_notices, sampling_facts
from app.model.document import Document
from app.model.settings import Settings
from dsp import Signal
from dsp.io import Notice
from dsp.units import quantity_text


def settings_summary(settings: Settings) -> dict[str, Any]:
    """The settings under the names of their command-line options."""
    return {
        "interval": settings.file.interval,
        "region": list(settings.region) if settings.region else None,
        "every": settings.file.every,
        "anti_alias": settings.file.anti_alias,
        "detrend": settings.detrend,
        "window": str(settings.window),
        "symmetric": settings.window.symmetric,
        "pad": settings.pad,
        "scale": settings.scale,
        "two_sided": settings.two_sided,
    }


def _signal_summary(signal: Signal, channels: list[str]) -> dict[str, Any]:
    valid = signal.values[np.isfinite(signal.values)] if signal.gaps else signal.values
    return {
        "channel": signal.name,
        "channels": channels,
        "unit": signal.unit,
        "samples": len(signal),
        "interval": signal.interval if signal.uniform else None,
        "time_unit": signal.time_unit,
        "uniform": signal.uniform,
        "first": float(valid[0].real),
        "last": float(valid[-1].real),
        "start": signal.start,
        "complex": signal.is_complex,
        "gaps": signal.gaps,
    }


def notices_of(document: Document, analysis: Analysis) -> list[Notice]:
    return [*reading_notices(document), *analysis.notices]


def as_json(file: str, document: Document, analysis: Analysis) -> dict[str, Any]:
    channel, start = document.channel, analysis.sampled.start
    names = document.recording.names if document.recording and channel else [analysis.source.name]
    return {
        "file": file,
        "signal": _signal_summary(analysis.source, names),
        "settings": settings_summary(analysis.settings),
        "peaks": [
            {
                "frequency": line.frequency,
                "frequency_sigma": None,
                "amplitude": line.amplitude,
                "amplitude_sigma": None,
                "phase": float(np.angle(np.exp(1j * (line.phase + 2 * np.pi * line.frequency * start)))),
            }
            for line in analysis.lines
        ],
        "metrics": {"thd_db": None, "snr_db": None, "sinad_db": None},
        "notices": [{"code": notice.code, "text": notice.text} for notice in notices_of(document, analysis)],
    }


def as_text(file: str, document: Document, analysis: Analysis) -> str:
    signal, view = analysis.sampled, analysis.settings.view
    lines = [f"{file}: {channel_summary(document)}"]
    lines.append("  " + ", ".join(f"{name} {value}" for name, value in sampling_facts(analysis).items()))
    lines += [
        f"  {frequency_text(line.frequency, signal.time_unit, view):>14}  "
        + quantity_text(line.amplitude, signal.unit)
        for line in analysis.lines
    ]
    lines += [f"  Note: {notice.text}" for notice in notices_of(document, analysis)]
    return "\n".join(lines)
