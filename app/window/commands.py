"""Commands, declared once and used for buttons, menus and keys."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolButton, QWidget

from app.widgets.fields import tool_button, tooltip


@dataclass(frozen=True)
class Command:
    name: str
    text: str
    tip: str
    run: Callable[[], object]
    keys: tuple[str, ...] = ()


def action_for(command: Command, window: QWidget) -> QAction:
    """An action whose keys work anywhere in `window`."""
    action = QAction(command.text.replace("&", "&&"), window)
    action.setObjectName(command.name)
    action.setShortcuts([QKeySequence(keys) for keys in command.keys])
    action.setData(command.tip)
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(tooltip(f"{command.tip} ({keys})" if keys else command.tip))
    action.triggered.connect(lambda: command.run())
    window.addAction(action)
    return action


def button_for(action: QAction) -> QToolButton:
    button = tool_button(action.text(), f"{action.objectName()}.button", action.data())
    button.setDefaultAction(action)
    return button
