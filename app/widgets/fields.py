"""Input widgets: a number field, a slider over real numbers, and a choice."""

import html
import math
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLabel,
    QLineEdit,
    QMenu,
    QSizePolicy,
    QSlider,
    QStyle,
    QToolButton,
    QWidget,
)

from app.model.quantities import parse_quantity
from dsp.units import quantity_text

_STEPS = 1000


def describe(widget: QWidget, name: str, accessible: str, tip: str) -> None:
    widget.setObjectName(name)
    widget.setAccessibleName(accessible)
    widget.setAccessibleDescription(tip)
    widget.setToolTip(tooltip(tip))


def tooltip(text: str) -> str:
    """Tooltips guess at markup, so the text is escaped; as a paragraph it also wraps."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def plain_label(text: str = "", kind: str = "", wrap: bool = False) -> QLabel:
    """A label that never reads its text as markup. `kind` picks a look from the style sheet."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setProperty("kind", kind)
    label.setWordWrap(wrap)
    if wrap:
        label.setMinimumWidth(40)
    return label


def tool_button(text: str, name: str, tip: str, accessible: str = "") -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    describe(button, name, accessible or text, tip)
    return button


def menu_button(text: str, name: str, tip: str, accessible: str = "") -> tuple[QToolButton, QMenu]:
    button = tool_button(text, name, tip, accessible or text.strip(" ▾"))
    menu = QMenu(button)
    menu.setToolTipsVisible(True)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button, menu


class NumberField(QLineEdit):
    edited = Signal(object)
    refused = Signal(str)

    def __init__(self, whole: bool = False) -> None:
        super().__init__()
        self._whole, self._value, self._unit, self._shown = whole, 0.0, "", ""
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setPlaceholderText("not known: type it")
        self.editingFinished.connect(self._commit)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("888.88 kHz") + 10, super().sizeHint().height())

    def show_value(self, value: float, unit: str = "") -> None:
        self._unit = unit
        self._value = value
        text = "" if math.isnan(value) else f"{value:,.0f}" if self._whole else self._fitting_text()
        # A frame that arrives must not wipe out what is being typed.
        if text != self._shown or not self.isModified():
            self._shown = text
            if text != self.text():
                self.setText(text)
                self.setCursorPosition(0)

    def _fitting_text(self) -> str:
        texts = [quantity_text(self._value, self._unit, digits).replace(" °", "°") for digits in (6, 5, 4, 3)]
        texts += [text.replace(" cycles", "").replace(" rad/", "/") for text in texts]
        return next(
            (text for text in texts if self.fontMetrics().horizontalAdvance(text) <= self.width() - 10),
            texts[-1],
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.show_value(self._value, self._unit)

    def _commit(self) -> None:
        typed, modified = self.text(), self.isModified()
        self.setText(self._shown)
        if modified or typed != self._shown:
            try:
                value = parse_quantity(typed, self._unit, self._whole)
            except ValueError as error:
                self.refused.emit(str(error))
            else:
                self.edited.emit(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.setText(self._shown)
        else:
            super().keyPressEvent(event)


class Slider(QSlider):
    """Moves through round numbers between two bounds, evenly or by equal ratios."""

    edited = Signal(object)

    def __init__(self, log: bool = False, whole: bool = False) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._log, self._whole = log, whole
        self._bounds, self._shown = (1.0, 2.0), 1.0
        self.setRange(0, _STEPS)
        self.setSingleStep(5)
        self.setPageStep(100)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(self._moved)

    def show_value(self, value: float, low: float, high: float) -> None:
        self._shown = value
        if self.isSliderDown():
            return
        if self._log:
            value = max(value, low / 1e6)
        self._bounds = min(low, value), max(high, value)
        first, last, position = (math.log(each) if self._log else each for each in (*self._bounds, value))
        self.blockSignals(True)
        self.setValue(round(_STEPS * (position - first) / (last - first)) if last > first else 0)
        self.blockSignals(False)

    def number_at(self, step: int) -> float:
        (low, high), share = self._bounds, step / _STEPS
        if self._log:
            value = low * (high / low) ** share
            rounded = float(f"{value:.3g}")
        else:
            value = low + (high - low) * share
            rounded = round(value, 2 - math.floor(math.log10((high - low) / 2 or 1)))
        return round(value) if self._whole else min(max(rounded, low), high)

    def _moved(self, step: int) -> None:
        self.edited.emit(self.number_at(step))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = {Qt.Key.Key_Left: -1, Qt.Key.Key_Down: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1}
        direction = keys.get(Qt.Key(event.key()))
        if direction is None:
            super().keyPressEvent(event)
            return
        # Step until the rounded number really changes.
        for step in range(self.value() + 5 * direction, _STEPS + 5 if direction > 0 else -5, direction):
            value = self.number_at(min(max(step, 0), _STEPS))
            if (value - self._shown) * direction > 1e-9 * abs(value):
                self.edited.emit(value)
                return

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A press anywhere on the groove takes the handle there and starts a drag."""
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            if abs(self._step_at(event) - self.value()) > _STEPS * 8 / self.width():
                self.setValue(self._step_at(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            self.setValue(self._step_at(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def _step_at(self, event: QMouseEvent) -> int:
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
        return QStyle.sliderValueFromPosition(
            0, _STEPS, round(event.position().x() - handle / 2), self.width() - handle
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the sidebar; it must not change what passes under it.


class Choice(QComboBox):
    """A combo box over keys. The keys stay on the Python side, where they keep their type."""

    edited = Signal(object)

    def __init__(self, compact: bool = False) -> None:
        super().__init__()
        self._options: list[tuple[Any, str]] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        if compact:
            self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            self.setMinimumWidth(50)
        else:
            self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.currentIndexChanged.connect(self._chosen)

    @property
    def keys(self) -> list[Any]:
        return [key for key, _ in self._options]

    def show_value(self, key: Any, options: Mapping[Any, str]) -> None:
        self.blockSignals(True)
        if list(options.items()) != self._options:
            self._options = list(options.items())
            self.clear()
            self.addItems(list(options.values()))
        self.setCurrentIndex(self.keys.index(key) if key in options else -1)
        self.blockSignals(False)

    def _chosen(self, index: int) -> None:
        self.edited.emit(self._options[index][0])

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
