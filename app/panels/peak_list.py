"""The table of fitted peaks."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QFrame, QTableWidget, QTableWidgetItem

from app.model.peak_table import ASSUMPTIONS, HEADINGS, Row, as_latex, as_tabs, peak_rows
from app.widgets.fields import describe, tooltip
from app.widgets.store import Store

_TIPS = (
    "Strongest first. “1 × 3” is the third harmonic of peak 1.",
    ASSUMPTIONS,
    "1 / frequency.",
    "The peak amplitude of the sinusoid; for a ringing line, at the first sample.",
    "The phase of a cosine at the first sample.",
    "The textbook bound: how far off the nearest bin can be. The fit reads between the bins.",
    "For a line that is wider than the window explains: quality factor, decay time, "
    "and full width at half power.",
)
_SUBTRACT = 1  # the column of check boxes, which `HEADINGS` does not have


class PeakList(QTableWidget):
    def __init__(self, store: Store) -> None:
        super().__init__(0, len(HEADINGS) + 1)
        self._store = store
        self.rows: list[Row] = []
        self._sorting = 0, False
        describe(self, "peaks", "Peak table", ASSUMPTIONS)
        self.setToolTip("")
        headings = list(zip(HEADINGS, _TIPS, strict=True))
        headings.insert(
            _SUBTRACT, ("Subtract", "Take this tone out of the signal, to find weaker ones under it.")
        )
        for column, (heading, tip) in enumerate(headings):
            item = QTableWidgetItem(heading)
            item.setToolTip(tooltip(tip))
            self.setHorizontalHeaderItem(column, item)
        line = self.fontMetrics().height() + 2
        header = self.horizontalHeader()
        header.setFixedHeight(line + 1)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.sectionClicked.connect(self._sort_by)
        self.verticalHeader().setMinimumSectionSize(line)
        self.verticalHeader().setDefaultSectionSize(line)
        self.verticalHeader().hide()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.itemChanged.connect(self._ticked)
        self.itemSelectionChanged.connect(self._selected)
        store.peak_selected.connect(self._follow)

    def refresh(self) -> None:
        analysis, results = self._store.analysis, self._store.results
        if analysis is None or results is None:
            return
        column, descending = self._sorting
        self.rows = sorted(peak_rows(analysis, results), key=lambda row: row.keys[column], reverse=descending)
        self.blockSignals(True)
        self.setRowCount(len(self.rows))
        for place, row in enumerate(self.rows):
            items = [QTableWidgetItem(text) for text in row.cells]
            items.insert(_SUBTRACT, box := QTableWidgetItem())
            box.setCheckState(
                Qt.CheckState.Checked if row.peak.frequency in results.subtracted else Qt.CheckState.Unchecked
            )
            items[-1].setToolTip(tooltip(row.cells[-1]))
            for index, item in enumerate(items):
                self.setItem(place, index, item)
        self.blockSignals(False)
        self.setColumnHidden(len(HEADINGS), not any(row.cells[-1] for row in self.rows))
        self.resizeColumnsToContents()
        self._follow()

    def _sort_by(self, section: int) -> None:
        column = max(0, section - (section >= _SUBTRACT))
        self._sorting = column, self._sorting == (column, False)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicator(
            section, Qt.SortOrder.DescendingOrder if self._sorting[1] else Qt.SortOrder.AscendingOrder
        )
        self.refresh()

    def _ticked(self, item: QTableWidgetItem) -> None:
        frequency, results = self.rows[item.row()].peak.frequency, self._store.results
        held = results.subtracted.get(frequency, frequency) if results else frequency
        others = tuple(each for each in self._store.settings.subtracted if each != held)
        self._store.set(
            "subtracted", (*others, held) if item.checkState() == Qt.CheckState.Checked else others
        )

    def _selected(self) -> None:
        chosen = self.selectionModel().selectedRows()
        self._store.select_peak(self.rows[chosen[0].row()].peak.frequency if chosen else None)

    def _follow(self) -> None:
        frequencies = [row.peak.frequency for row in self.rows]
        self.blockSignals(True)
        if self._store.selected_peak in frequencies:
            self.selectRow(frequencies.index(self._store.selected_peak))
        else:
            self.clearSelection()
        self.blockSignals(False)

    def copy(self, latex: bool = False) -> None:
        QApplication.clipboard().setText((as_latex if latex else as_tabs)(self.rows))
        self._store.told.emit(f"The peak table is on the clipboard as {'LaTeX' if latex else 'text'}.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)
