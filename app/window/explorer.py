"""The explorer: the sidebar, the panels and the results, kept in step with the store by a worker."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QWidget

from app.charts.frame import Frame, FrameMaker
from app.controls.compare import CompareSection
from app.controls.estimator import EstimatorSection
from app.controls.interpolation import InterpolationSection
from app.controls.padding import PaddingSection
from app.controls.sampling import SamplingSection
from app.controls.sidebar import Sidebar
from app.controls.source import SourceSection
from app.controls.window import WindowSection
from app.panels.aliasing import AliasingPanel
from app.panels.grid import PanelGrid
from app.panels.results import ResultsStrip
from app.panels.spectrogram import SpectrogramPanel
from app.panels.spectrum import SpectrumPanel
from app.panels.time import TimePanel
from app.panels.transform import TransformPanel
from app.widgets.store import Store
from app.widgets.worker import Worker

_SECTIONS = (
    SourceSection,
    SamplingSection,
    WindowSection,
    PaddingSection,
    InterpolationSection,
    EstimatorSection,
    CompareSection,
)
_PANELS = (TimePanel, TransformPanel, SpectrumPanel, AliasingPanel, SpectrogramPanel)


class Explorer(QWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self.frame: Frame | None = None
        self.worker = Worker(self)
        self._maker = FrameMaker()
        # Asking first lets the analysis run while the controls catch up.
        store.changed.connect(self._request)
        self.sidebar = Sidebar(store, [section(store) for section in _SECTIONS])
        self.grid = PanelGrid([panel(store) for panel in _PANELS])
        self.results = ResultsStrip(store)
        self._splitter = QSplitter(Qt.Orientation.Vertical)
        self._splitter.setHandleWidth(3)
        self._splitter.addWidget(self.grid)
        self._splitter.addWidget(self.results)
        self._splitter.setCollapsible(0, False)
        self._sized_by_user = False
        self._splitter.splitterMoved.connect(self._user_moved)
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 2, 0)
        line.setSpacing(0)
        line.addWidget(self.sidebar)
        line.addWidget(self._splitter, 1)
        self.worker.delivered.connect(self._show)
        self._request()

    def _request(self) -> None:
        self._current = False
        self.worker.submit(partial(self._maker.frames, self.store.document))

    def _show(self, frame: Frame) -> None:
        self.frame, self._current = frame, self.worker.delivering_newest
        self.grid.show_charts(frame.charts)
        self.store.set_analysis(frame.analysis, frame.results)

    def finished_frame(self) -> Frame | None:
        """The frame on screen, if it is complete and shows the current document."""
        return self.frame if self._current and self.frame and self.frame.results else None

    def _user_moved(self) -> None:
        self._sized_by_user = True

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The results get what is left when the plots have two thirds of the window."""
        super().resizeEvent(event)
        if not self._sized_by_user:
            window, line = self.window(), self.fontMetrics().height() + 2
            room = self.height() - self._splitter.handleWidth()
            spare = room - 2 / 3 * window.width() * window.height() / max(self._splitter.width(), 1)
            height = min(max(int(spare - 3) // line, 4), 9) * line + 3
            self._splitter.setSizes([room - height, height])
