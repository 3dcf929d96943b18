"""The explorer: the sidebar and the panels, kept in step with the store by a worker."""

from collections.abc import Iterator

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.charts.frame import Frame, build_frame
from app.controls.interpolation import InterpolationSection
from app.controls.padding import PaddingSection
from app.controls.sampling import SamplingSection
from app.controls.sidebar import Sidebar
from app.controls.source import SourceSection
from app.controls.window import WindowSection
from app.model.memo import Memo
from app.panels.aliasing import AliasingPanel
from app.panels.grid import PanelGrid
from app.panels.spectrum import SpectrumPanel
from app.panels.time import TimePanel
from app.panels.transform import TransformPanel
from app.widgets.store import Store
from app.widgets.worker import Worker

_SECTIONS = (SourceSection, SamplingSection, WindowSection, PaddingSection, InterpolationSection)
_PANELS = (TimePanel, TransformPanel, SpectrumPanel, AliasingPanel)


class Explorer(QWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self.frame: Frame | None = None
        self.worker = Worker(self)
        self._memo = Memo()
        # Asking first lets the analysis run while the controls catch up.
        store.changed.connect(self._request)
        self.sidebar = Sidebar(store, [section(store) for section in _SECTIONS])
        self.grid = PanelGrid([panel(store) for panel in _PANELS])
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 4, 0)
        line.setSpacing(2)
        line.addWidget(self.sidebar)
        line.addWidget(self.grid, 1)
        self.worker.delivered.connect(self._show)
        self._request()

    def _request(self) -> None:
        document, memo = self.store.document, self._memo

        def job() -> Iterator[Frame]:
            frame = build_frame(document, memo)
            memo.forget_unused()
            yield frame

        self.worker.submit(job)

    def _show(self, frame: Frame) -> None:
        self.frame = frame
        self.grid.show_charts(frame.charts)
        self.store.set_analysis(frame.analysis)
