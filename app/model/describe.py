"""Short texts about a signal and its analysis, for the window and the command line."""

from app.model.analysis import Analysis
from app.model.document import Document
from app.model.settings import View
from dsp.units import frequency_unit, quantity_text


def frequency_text(frequency: float, time_unit: str, view: View, digits: int = 4) -> str:
    text = quantity_text(frequency * view.frequency_factor, frequency_unit(time_unit, view.angular), digits)
    return text.replace("-", "−", text.startswith("-"))


def channel_summary(document: Document) -> str:
    """What was understood of the file: "CH1, 1,400 samples, 5 µs from the header"."""
    if (channel := document.channel) is None:
        return ""
    signal, corrected = channel.signal, document.settings.file.interval
    count = f"{len(signal):,} {'complex ' * signal.is_complex}sample{'s' * (len(signal) != 1)}"
    if corrected:
        timing = f"{quantity_text(corrected, document.time_unit)} as you set it"
    elif not channel.time_source:
        timing = "no time information"
    elif signal.uniform:
        timing = f"{quantity_text(signal.interval, signal.time_unit)} from {channel.time_source}"
    else:
        timing = f"uneven times from {channel.time_source}"
    return f"{signal.name}, {count}, {timing}"


def sampling_facts(analysis: Analysis) -> dict[str, str]:
    """The figures of the status strip."""
    signal, spectrum = analysis.detrended, analysis.spectrum
    padded = f", padded to {analysis.transform.length:,}" if analysis.transform.length > len(signal) else ""
    frequencies = {
        "Rate": signal.rate,
        "Nyquist": signal.nyquist,
        "Bin spacing": spectrum.spacing,
        "Noise bandwidth": spectrum.noise_bandwidth,
    }
    return {"N": f"{len(signal):,}{padded}"} | {
        name: frequency_text(value, signal.time_unit, analysis.settings.view)
        for name, value in frequencies.items()
    }
