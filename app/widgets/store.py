"""The one place that holds the current document."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from app.model.analysis import Analysis
from app.model.document import Document
from app.model.results import Results
from app.model.settings import Settings, Span
from app.plots.theme import Theme


class Store(QObject):
    """Controls write new documents here, and everything else follows its signals."""

    changed = Signal()
    """Anything but the zoom changed: the analysis must run again."""
    analysed = Signal()
    peak_selected = Signal()
    view_changed = Signal()
    """The zoom or the theme changed: repainting is enough."""
    complained = Signal(str)
    told = Signal(str)
    command_wanted = Signal(str)
    """A control asks for one of the window's commands, by name."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.analysis: Analysis | None = None
        """The last one that succeeded; it may lag behind `document`."""
        self.results: Results | None = None
        """Those of `analysis`, once they are ready."""
        self.selected_peak: float | None = None
        self.theme = Theme()
        self.dragging = False

    @property
    def settings(self) -> Settings:
        return self.document.settings

    def put(self, document: Document) -> None:
        before, self.document = self.document, document
        if replace(document, zoom=before.zoom) != before:
            self.changed.emit()
        if document.zoom != before.zoom:
            self.view_changed.emit()

    def edit(self, change: Callable[[Settings], Settings]) -> None:
        """Apply a change; if it is refused, say why and let the controls show the old values again."""
        try:
            settings = change(self.settings)
        except (ValueError, OverflowError) as error:
            self.complained.emit(str(error))
        else:
            self.put(replace(self.document, settings=settings))

    def set(self, path: str, value: Any) -> None:
        self.edit(lambda settings: settings.changed({path: value}))

    def set_zoom(self, changes: Mapping[str, Span | None]) -> None:
        zoom = {key: span for key, span in {**self.document.zoom, **changes}.items() if span is not None}
        self.put(replace(self.document, zoom=zoom))

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.view_changed.emit()

    def select_peak(self, frequency: float | None) -> None:
        self.selected_peak = frequency
        self.peak_selected.emit()

    def set_analysis(self, analysis: Analysis, results: Results | None) -> None:
        self.analysis, self.results = analysis, results
        self.analysed.emit()

    def begin_drag(self) -> None:
        self.dragging = True

    def end_drag(self) -> None:
        self.dragging = False
