"""Everything that the explorer shows for one document."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from app.charts.aliasing import aliasing_charts
from app.charts.outcome import detail_charts, result_charts
from app.charts.spectrogram import spectrogram_charts
from app.charts.spectrum import spectrum_charts
from app.charts.time import time_charts
from app.charts.transform import transform_charts
from app.model.analysis import Analysis, analyse
from app.model.document import Document
from app.model.memo import Memo
from app.model.results import Results, examine, inputs_of, with_fitted_lines
from app.plots.chart import Chart

BUILDERS: dict[str, Callable[[Analysis, Memo], tuple[Chart, ...]]] = {
    "time": time_charts,
    "transform": transform_charts,
    "result": result_charts,
    "spectrogram": spectrogram_charts,
    "spectrum": spectrum_charts,
    "aliasing": aliasing_charts,
    "detail": detail_charts,
}

TITLES = {
    "time": "Time signal",
    "transform": "Transform",
    "spectrogram": "Spectrogram",
    "spectrum": "Spectrum",
    "aliasing": "Aliasing",
    "result": "Result",
    "detail": "Second result",
    "image": "Image",
    "image_spectrum": "2-D spectrum",
    "inverse": "Inverse transform",
    "profile": "Radial profile",
}


@dataclass(frozen=True, eq=False)
class Frame:
    analysis: Analysis
    results: Results | None
    """None while the fits are still to come."""
    charts: dict[str, tuple[Chart, ...]]

    @property
    def finished_results(self) -> Results:
        return self.results or examine(self.analysis)


def frame_of(analysis: Analysis, results: Results | None, memo: Memo) -> Frame:
    shown = with_fitted_lines(analysis, results) if results else analysis
    wanted = (*analysis.settings.view.panels, "result", "detail")  # These two are empty unless asked for.
    return Frame(
        shown,
        results,
        {name: build(shown, memo.scope(name)) for name, build in BUILDERS.items() if name in wanted},
    )


class FrameMaker:
    """Keeps what one frame can pass on to the next. For use on one thread."""

    def __init__(self) -> None:
        self._memo, self._fit_memo = Memo(), Memo()
        self._examined: tuple[tuple[object, ...], Results] | None = None

    def frames(self, document: Document) -> Iterator[Frame]:
        """The curves at once; then, unless they were known already, the same with the fits."""
        analysis = analyse(document, self._memo.scope("analysis"))
        inputs = inputs_of(analysis)
        if self._examined and self._examined[0] != inputs:
            self._examined = None
        frame = frame_of(analysis, self._examined[1] if self._examined else None, self._memo)
        self._memo.forget_unused()
        yield frame
        if self._examined is None:
            self._examined = inputs, examine(analysis, self._fit_memo)
            self._fit_memo.forget_unused()
            yield frame_of(analysis, self._examined[1], self._memo)
