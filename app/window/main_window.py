"""The main window: it puts the parts together and does nothing else."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

import resources
from app.model.document import Document
from app.widgets.banner import Banner
from app.widgets.store import Store
from app.widgets.style import palette, style_sheet
from app.window.explorer import Explorer
from app.window.exporting import Exporter
from app.window.image_workspace import ImageWorkspace
from app.window.keeping import Keeper
from app.window.opening import Opener
from app.window.preferences import Preferences, home_folder
from app.window.status import StatusStrip
from app.window.tool_bar import ToolBar
from app.window.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self, document: Document | None = None, home: Path | None = None) -> None:
        super().__init__()
        self.store = store = Store(document or Document(), self)
        self.preferences = Preferences(home or home_folder())
        self.set_dark(self.preferences.text("theme") == "dark")
        self._stack, self._workspaces = QStackedWidget(), dict[str, Workspace]()
        self.status = StatusStrip()
        self.explorer = Explorer(store)
        self._add_workspace(self.explorer)
        self.opener = Opener(store, self.preferences, self)
        self.exporter = Exporter(store, lambda: self.workspace, self.preferences, self)
        self.keeper = Keeper(store, self.preferences.folder, self)
        self.exporter.started.connect(lambda worker: self.status.watch(worker, "Saving", cancellable=True))
        self.status.watch(self.opener.worker, "Reading the file", cancellable=True)
        self.setCentralWidget(self._stack)
        self.setStatusBar(self.status)
        self.tool_bar = ToolBar(self)
        self.addToolBar(self.tool_bar)
        self.banner = Banner(self)
        self.setWindowIcon(QIcon(str(resources.FOLDER / "icons" / "program.svg")))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setMinimumSize(1000, 560)
        self.resize(1280, 720)
        self.restoreGeometry(QByteArray.fromHex(self.preferences.text("geometry").encode()))

        store.changed.connect(self._refresh)
        store.complained.connect(self.banner.complain)
        store.told.connect(self.banner.tell)
        store.command_wanted.connect(
            lambda name: next(action for action in self.actions() if action.objectName() == name).trigger()
        )
        self.opener.failed.connect(self._unreadable)
        self._refresh()

    def _add_workspace(self, workspace: Workspace) -> None:
        self._workspaces[workspace.name] = workspace
        self._stack.addWidget(workspace)
        self.status.watch(workspace.worker, "Computing")
        workspace.facts_changed.connect(self.status.show_facts)
        workspace.worker.failed.connect(self._failed)

    @property
    def workspace(self) -> Workspace:
        """The one in use. That for images is built when it is first needed."""
        name = self.store.settings.view.workspace
        if name not in self._workspaces:
            self._add_workspace(ImageWorkspace(self.store))
        return self._workspaces[name]

    def set_dark(self, dark: bool) -> None:
        theme = replace(self.store.theme, dark=dark, font_size=self.fontInfo().pixelSize())
        QApplication.setPalette(palette(theme))
        self.setStyleSheet(style_sheet(theme))
        self.store.set_theme(theme)

    def switch_theme(self) -> None:
        self.set_dark(not self.store.theme.dark)
        self.preferences.set_text("theme", "dark" if self.store.theme.dark else "light")

    def restore_last_state(self) -> None:
        self.opener.restore(self.keeper.recovery.load_previous)

    def offer_last_state(self) -> None:
        if self.keeper.recovery.previous:
            self.banner.tell("Your work from last time was kept.", ("Restore it", self.restore_last_state))

    def _refresh(self) -> None:
        document = self.store.document
        self.banner.clear_outdated()
        self._stack.setCurrentWidget(self.workspace)
        name = f"{document.title} – " if document.title else ""
        self.setWindowTitle(f"{name}Spectrum Explorer".replace("[*]", "[*][*]"))

    def _failed(self, message: str) -> None:
        kept = " The panels still show the last result." if self.workspace.frame else ""
        self.banner.complain(message + kept)

    def settle(self) -> None:
        """Block until everything asked for is on the screen."""
        self.opener.worker.wait()
        self.exporter.wait()
        self.workspace.worker.wait()
        QApplication.processEvents()

    def _unreadable(self, message: str) -> None:
        origin = self.opener.attempted
        exists = origin is not None and (origin.path is None or origin.path.is_file())
        self.banner.complain(
            message, *[("Import options…", lambda: self.opener.ask_options(origin))] * exists
        )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        data = event.mimeData()
        if any(url.isLocalFile() for url in data.urls()) or (data.hasText() and not data.hasUrls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.opener.receive(event.mimeData())
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.preferences.set_text("geometry", bytes(self.saveGeometry().data()).hex())
        self.hide()
        self.exporter.wait()
        self.keeper.finish()
        for worker in (self.opener.worker, *(workspace.worker for workspace in self._workspaces.values())):
            worker.cancel()
            worker.wait()
        super().closeEvent(event)
