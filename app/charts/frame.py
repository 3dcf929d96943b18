"""Everything that the explorer's panels show for one document."""

from collections.abc import Callable
from dataclasses import dataclass

from app.charts.aliasing import aliasing_charts
from app.charts.spectrum import spectrum_charts
from app.charts.time import time_charts
from app.charts.transform import transform_charts
from app.model.analysis import Analysis, analyse
from app.model.document import Document
from app.model.memo import Memo
from app.plots.chart import Chart

BUILDERS: dict[str, Callable[[Analysis, Memo], tuple[Chart, ...]]] = {
    "time": time_charts,
    "transform": transform_charts,
    "spectrum": spectrum_charts,
    "aliasing": aliasing_charts,
}


@dataclass(frozen=True, eq=False)
class Frame:
    analysis: Analysis
    charts: dict[str, tuple[Chart, ...]]


def build_frame(document: Document, memo: Memo) -> Frame:
    analysis = analyse(document, memo.scope("analysis"))
    return Frame(analysis, {name: build(analysis, memo.scope(name)) for name, build in BUILDERS.items()})
