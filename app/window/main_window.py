"""The main window: it puts the parts together and does nothing else."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QSizePolicy, QToolBar, QWidget

import resources
from app.model import examples
from app.model.describe import sampling_facts
from app.model.document import Document
from app.widgets.banner import Banner
from app.widgets.binding import Binder, Link
from app.widgets.fields import menu_button
from app.widgets.store import Store
from app.widgets.style import palette, style_sheet
from app.window.commands import Command, action_for, button_for
from app.window.explorer import Explorer
from app.window.opening import Opener
from app.window.status import StatusStrip


class MainWindow(QMainWindow):
    def __init__(self, document: Document | None = None) -> None:
        super().__init__()
        self.store = store = Store(document or Document(), self)
        self._bind = Binder(store)
        self.set_dark(False)
        self.explorer = Explorer(store)
        self.opener = Opener(store, self)
        self.status = StatusStrip()
        self.status.watch(self.opener.worker, "Reading the file", cancellable=True)
        self.status.watch(self.explorer.worker, "Computing")
        self.setCentralWidget(self.explorer)
        self.setStatusBar(self.status)
        self.addToolBar(self._tool_bar())
        self.banner = Banner(self)
        self.setWindowIcon(QIcon(str(resources.FOLDER / "icons" / "program.svg")))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setMinimumSize(1000, 560)
        self.resize(1280, 720)

        store.changed.connect(self._refresh)
        store.analysed.connect(self._analysed)
        store.complained.connect(self.banner.complain)
        self.explorer.worker.failed.connect(self._failed)
        self._refresh()

    def _action(self, *declaration: object) -> QAction:
        return action_for(Command(*declaration), self)  # type: ignore[arg-type]

    def _tool_bar(self) -> QToolBar:
        bar = QToolBar("Commands")
        bar.setMovable(False)
        bar.addWidget(
            button_for(
                self._action(
                    "open", "Open…", "Open a file, or drop one on the window.", self.opener.ask, ("Ctrl+O",)
                )
            )
        )
        button, menu = menu_button(
            "Examples ▾", "examples", "Signals that each show one idea, and real data."
        )
        for group in (examples.GENERATED, examples.MEASURED):
            menu.addSeparator()
            for example in group:
                menu.addAction(
                    self._action(
                        example.title, example.title, example.about, partial(self._show_example, example)
                    )
                )
        bar.addWidget(button)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        unit = Link("view.angular", "Frequency unit", "Cycles (Hz) or radians (rad/s), everywhere. ω = 2πf.")
        bar.addWidget(self._bind.choice(unit, {False: "Hz", True: "rad/s"}, compact=True))
        theme = self._action(
            "theme",
            "Theme",
            "Switch between the light and the dark theme.",
            lambda: self.set_dark(not self.store.theme.dark),
            ("Ctrl+T",),
        )
        bar.addWidget(button_for(theme))
        bar.addWidget(
            button_for(
                self._action(
                    "reset", "Reset", "Go back to a fresh start.", lambda: self.store.put(Document())
                )
            )
        )
        self._action(
            "shrink",
            "All panels",
            "Leave an enlarged panel.",
            lambda: self.explorer.grid.toggle_enlarged(None),
            ("Esc",),
        )
        self._action("quit", "Quit", "Close the program.", self.close, ("Ctrl+Q",))
        return bar

    def set_dark(self, dark: bool) -> None:
        theme = replace(self.store.theme, dark=dark, font_size=self.fontInfo().pixelSize())
        QApplication.setPalette(palette(theme))
        self.setStyleSheet(style_sheet(theme))
        self.store.set_theme(theme)

    def _show_example(self, example: examples.Example) -> None:
        self.store.put(example.applied_to(self.store.document))
        self.banner.tell(example.about)

    def _refresh(self) -> None:
        document = self.store.document
        self._bind.refresh()
        self.banner.clear_problem()
        name = f"{document.recording.name} – " if document.recording and document.channel else ""
        self.setWindowTitle(f"{name}Spectrum Explorer".replace("[*]", "[*][*]"))

    def _analysed(self) -> None:
        if self.store.analysis is not None:
            self.status.show_facts(sampling_facts(self.store.analysis))

    def _failed(self, message: str) -> None:
        kept = " The panels still show the last result." if self.store.analysis else ""
        self.banner.complain(message + kept)

    def settle(self) -> None:
        """Block until everything asked for is on the screen."""
        self.opener.worker.wait()
        self.explorer.worker.wait()
        QApplication.processEvents()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        first, *others = (Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        self.opener.open(first)
        if others:
            self.banner.tell(
                f"One file is open at a time: this is {first.name}, the first of {len(others) + 1}."
            )
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.hide()
        for worker in (self.opener.worker, self.explorer.worker):
            worker.cancel()
            worker.wait()
        super().closeEvent(event)
