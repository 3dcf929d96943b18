"""A Python script that repeats the analysis with the public `dsp` interface.

Every text from the user or a file goes in through `repr`, so it stays data.
"""

from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

import dsp
from app.model.analysis import Analysis, has_long_gaps
from app.model.document import Document
from app.model.files import replacing
from app.model.settings import Settings

_PRINTING = """
print(f"{'frequency (' + signal.frequency_unit + ')':>30} {'amplitude':>26} {'phase (rad)':>20}")
for peak in peaks:
    print(
        f"{peak.frequency:19.10g} +- {peak.frequency_sigma:<7.2g}"
        f" {peak.amplitude:15.7g} +- {peak.amplitude_sigma:<7.2g}"
        f" {peak.phase:9.4f} +- {peak.phase_sigma:<7.2g}"
    )
print(measurements)"""
_PLOTTING = """
try:
    import matplotlib.pyplot as plt
except ImportError:
    print("Install matplotlib to see the plots.")
else:
    plt.rcParams["text.parse_math"] = False  # Units are plain text.
"""


def call(function: str, *arguments: Any, **keywords: Any) -> str:
    """Arguments are source text; keywords are values, and None is left out."""
    named = [f"{name}={_literal(value)}" for name, value in keywords.items() if value is not None]
    return f"{function}({', '.join([*arguments, *named])})"


def _literal(value: Any) -> str:
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_literal, value))}]"
    return repr(value.item() if isinstance(value, np.generic) else value)


class Script:
    def __init__(self, data_name: str) -> None:
        self.lines: list[str] = []
        self.arrays: dict[str, Any] = {}
        """Data that no file holds, for a file named `data_name` beside the script."""
        self._data_name = data_name

    def add(self, *lines: str) -> None:
        self.lines += lines

    def assign(self, name: str, function: str, /, *arguments: Any, **keywords: Any) -> None:
        self.add(f"{name} = {call(function, *arguments, **keywords)}")

    def array(self, name: str, values: Any) -> str:
        self.arrays[name] = values
        return f"data[{name!r}]"

    def text(self) -> str:
        head = ['"""Repeats an analysis made in Spectrum Explorer."""', ""]
        if self.arrays:
            loading = f"data = dict(np.load(Path(__file__).with_name({self._data_name!r})))"
            return "\n".join(
                [
                    *head,
                    "from pathlib import Path",
                    "",
                    "import numpy as np",
                    "",
                    "import dsp",
                    "",
                    loading,
                    *self.lines,
                    "",
                ]
            )
        return "\n".join([*head, "import dsp", "", *self.lines, ""])


def write_script(document: Document, analysis: Analysis, path: Path, keep: Path | None = None) -> str:
    """Returns what the user should know, if anything."""
    data_path = path.with_name(f"{path.stem}_data.npz")
    script = build_script(document, analysis, data_path.name)
    keep = keep or document.path
    with replacing(path, keep) as stream:
        stream.write(script.text().encode())
        if script.arrays:
            with replacing(data_path, keep) as data:
                np.savez(data, allow_pickle=False, **script.arrays)
    return f"Keep {data_path.name}, which holds the samples, beside it." if script.arrays else ""


def build_script(document: Document, analysis: Analysis, data_name: str) -> Script:
    script = Script(data_name)
    for step in (_source, _preparation, _estimate, _peaks, _plots):
        step(script, document, analysis)
    return script


def _wave(settings: Settings) -> str:
    if settings.source == "formula":
        return f"dsp.waves.Formula({settings.generator.formula!r})"
    parts = [
        call(
            f"dsp.waves.{type(part).__name__}",
            **{field.name: getattr(part, field.name) for field in fields(part)},
        )
        for part in settings.generator.components
    ]
    return parts[0] if len(parts) == 1 else "(\n    " + "\n    + ".join(parts) + "\n)"


def channel_source(script: Script, document: Document, index: int) -> str:
    """Source text for one recorded channel, with the user's correction of its interval."""
    assert document.recording is not None
    signal, interval = document.recording.channels[index].signal, document.settings.file.interval
    labels = {
        "unit": signal.unit,
        "time_unit": document.time_unit if interval else signal.time_unit,
        "name": signal.name,
    }
    timing = {"interval": interval, "start": signal.start * interval / signal.interval} if interval else {}
    if document.path is not None and document.path.is_file():
        loaded = f"recording.signal({signal.name!r})"
        return call("dsp.Signal", f"{loaded}.values", **timing, **labels) if interval else loaded
    values = script.array(f"values{index}", signal.values)
    if signal.uneven_times is not None and not interval:
        return call(
            "dsp.Signal",
            values,
            f"uneven_times={script.array(f'times{index}', signal.uneven_times)}",
            **labels,
        )
    return call(
        "dsp.Signal", values, **(timing or {"interval": signal.interval, "start": signal.start}), **labels
    )


def _source(script: Script, document: Document, analysis: Analysis) -> None:
    settings, generator = document.settings, document.settings.generator
    if settings.generated:
        sampling = {
            "interval": generator.interval,
            "samples": generator.samples,
            "start": generator.start,
            "unit": generator.unit,
        }
        script.add(f"wave = {_wave(settings)}", f"signal = {call('wave.sample', **sampling)}")
        return
    if document.origin and document.path is not None and document.path.is_file():
        script.add(
            f"recording = {call('dsp.io.load', repr(str(document.path)), **vars(document.origin.options))}"
        )
    script.add(f"signal = {channel_source(script, document, settings.file.channel)}")


def _preparation(script: Script, document: Document, analysis: Analysis) -> None:
    settings, selected = document.settings, analysis.selected
    if settings.region:
        script.assign("signal", "signal.between", *map(_literal, settings.region))
    if analysis.regular is not selected:
        script.add(*["recorded = signal"] * bool(selected.gaps))
        script.assign("signal", "dsp.fill_gaps" if selected.uniform else "dsp.resample_uniform", "signal")
    if not settings.generated and settings.file.every > 1:
        script.assign(
            "signal",
            "dsp.keep_every",
            "signal",
            str(settings.file.every),
            anti_alias=settings.file.anti_alias,
        )
    if analysis.interpolant is not None:
        script.assign(
            "interpolated",
            "dsp.interpolate",
            "signal",
            str(len(analysis.interpolant)),
            detrend=settings.interpolation.detrend,
        )
    if settings.subtracted:
        script.add("whole = signal")
        script.assign("signal, subtracted", "dsp.subtract_tones", "whole", _literal(settings.subtracted))


def _estimate(script: Script, document: Document, analysis: Analysis) -> None:
    settings, chosen, window = document.settings, document.settings.estimator, document.settings.window
    scale, sides = repr(settings.scale), settings.two_sided or None
    gappy = (
        "dsp.restore_gaps({}, recorded)"
        if analysis.selected.gaps and analysis.regular is not analysis.selected
        else "{}"
    )
    detrended = f"dsp.detrend(signal, {settings.detrend!r})"
    script.add("")
    script.assign(
        "window",
        "dsp.Window",
        repr(window.name),
        parameter=window.parameter,
        symmetric=window.symmetric or None,
    )
    if isinstance(analysis.estimate, dsp.LombScargle):
        script.assign("estimate", "dsp.lomb_scargle", detrended, highest=chosen.highest)
        template = "estimate.spectrum({})"
    elif isinstance(analysis.estimate, dsp.Welch):
        arguments = gappy.format("signal"), str(analysis.estimate.segment), "window=window"
        script.assign(
            "estimate",
            "dsp.welch",
            *arguments,
            overlap=chosen.overlap,
            average=chosen.average,
            pad=settings.pad,
            detrend=settings.detrend,
        )
        template = call("estimate.spectrum", "{}", two_sided=sides)
    else:
        script.assign("transform", "dsp.transform", detrended, "window=window", pad=settings.pad)
        template = call("dsp.spectrum_of", "transform", "{}", two_sided=sides)
    script.add(f"spectrum = {template.format(scale)}")
    if settings.band and analysis.band_power is not None:
        script.assign("band_power", template.format("'psd'") + ".band_power", *map(_literal, settings.band))
        script.add('print("Power in the band:", band_power)')
    if analysis.spectrogram is not None:
        script.assign(
            "spectrogram",
            "dsp.spectrogram",
            gappy.format(detrended),
            scale,
            "window=window",
            segment=analysis.spectrogram.segment,
            detrend="none",
        )


def _peaks(script: Script, document: Document, analysis: Analysis) -> None:
    settings, whole = document.settings, "whole" if document.settings.subtracted else "signal"
    skipping = analysis.method == "welch" and has_long_gaps(analysis.selected)
    gappy = "dsp.restore_gaps({}, recorded)" if skipping else "{}"
    script.add("")
    script.assign(
        "peaks",
        "dsp.find_peaks",
        gappy.format("signal"),
        "window=window",
        detrend=settings.detrend,
        limit=settings.most_peaks,
        highest=settings.estimator.highest,
    )
    if settings.subtracted:
        script.add("peaks = sorted([*subtracted, *peaks], key=lambda peak: -peak.amplitude)")
    script.assign("measurements", "dsp.measure", gappy.format(whole), "peaks", detrend=settings.detrend)
    script.add(_PRINTING)


def _plots(script: Script, document: Document, analysis: Analysis) -> None:
    view = document.settings.view
    in_decibels = view.spectrum.level == "db"
    frequencies = (
        f"{view.frequency_factor!r} * spectrum.frequencies" if view.angular else "spectrum.frequencies"
    )
    x_label = (
        'f"Angular frequency (rad/{signal.time_unit})"'
        if view.angular
        else 'f"Frequency ({spectrum.frequency_unit})"'
    )
    y_label = 'f"{spectrum.scale} (' + "dB re 1 " * in_decibels + '{spectrum.unit})"'
    scales = {
        "xscale": "log" if view.spectrum.log_frequency else None,
        "yscale": "log" if view.spectrum.level == "log" else None,
    }
    body = [
        'figure, (above, below) = plt.subplots(2, layout="constrained")',
        f"above.plot(signal.times, signal.values.real, {'-' if analysis.sampled.uniform else '.'!r})",
        *["above.plot(interpolated.times, interpolated.values.real)"] * (analysis.interpolant is not None),
        'above.set(xlabel=f"Time ({signal.time_unit})", ylabel=f"{signal.name} ({signal.unit})")',
        f"below.plot({frequencies}, "
        f"spectrum.{'decibels(floor=spectrum.decibels().max() - 160)' if in_decibels else 'values'})",
        call("below.set", f"xlabel={x_label}", f"ylabel={y_label}", **scales),
        "plt.show()",
    ]
    script.add(_PLOTTING + "\n".join(f"    {line}" for line in body))
