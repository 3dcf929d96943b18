"""The commands along the top of the window, with their menus and keys."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, get_args

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QWidget

from app.charts.frame import TITLES
from app.controls.compare import FREEZE_TIP
from app.model import examples
from app.model.document import Document
from app.model.image_exports import IMAGE_TABLES
from app.model.settings import PanelName, Settings
from app.model.tables import TABLES
from app.widgets.binding import Binder, Link
from app.widgets.fields import menu_button, tool_button, tooltip

if TYPE_CHECKING:
    from app.window.main_window import MainWindow

_TABLE_TITLES = {
    "spectrum": "Spectrum data",
    "transform": "Transform data",
    "peaks": "Peak table",
    "signal": "Processed signal",
    "interpolated": "Interpolated signal",
    "result": "Correlation or transfer function",
    "impulse": "Impulse response",
    "profile": "Radial profile",
    "image": "Filtered image",
}


class ToolBar(QToolBar):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__("Commands")
        self._window, self._store = window, window.store
        self._bind = Binder(window.store)
        self.setMovable(False)
        self._add_opening()
        self._add_examples()
        self._add_history()
        self._add_gap()
        self._add_workspaces()
        self._add_gap()
        self._add_view()
        self._store.changed.connect(self.refresh)
        self._store.view_changed.connect(self.refresh)
        self._store.complained.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self._bind.refresh()

    def command(
        self,
        name: str,
        text: str,
        tip: str,
        run: Callable[[], object],
        *keys: str,
        when: Callable[[], object] | None = None,
    ) -> QAction:
        """An action whose keys work anywhere in the window."""
        action = QAction(text.replace("&", "&&"), self._window)
        action.setObjectName(name)
        action.setShortcuts([QKeySequence(each) for each in keys])
        action.setData(tip)
        shown = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(tooltip(f"{tip} ({shown})" if shown else tip))
        action.triggered.connect(lambda: run())
        self._window.addAction(action)
        if when:
            self._bind.on_refresh(lambda: action.setEnabled(bool(when())))
        return action

    def _button(self, action: QAction) -> None:
        button = tool_button(action.text(), f"{action.objectName()}.button", action.data())
        button.setDefaultAction(action)
        self.addWidget(button)

    def _menu(self, text: str, name: str, tip: str) -> QMenu:
        button, menu = menu_button(f"{text} ▾", name, tip)
        self.addWidget(button)
        return menu

    def _add_gap(self) -> None:
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)

    def _on_signals(self) -> bool:
        return self._store.settings.view.workspace == "signal"

    def _add_workspaces(self) -> None:
        for name, text, tip, keys in (
            ("signal", "Explore", "Signals in time.", "Ctrl+1"),
            ("image", "Image", "The transform in two dimensions.", "Ctrl+2"),
        ):
            action = self.command(f"workspace.{name}", text, tip, partial(self._switch_to, name), keys)
            action.setCheckable(True)
            self._bind.on_refresh(partial(self._show_checked, action, name))
            self._button(action)

    def _show_checked(self, action: QAction, name: str) -> None:
        action.setChecked(self._store.settings.view.workspace == name)

    def _switch_to(self, name: str) -> None:
        self._store.set("view.workspace", name)
        self.refresh()

    def _add_opening(self) -> None:
        opener, store, preferences = self._window.opener, self._store, self._window.preferences
        self._button(
            self.command("open", "Open", "Open a file, or drop one on the window.", opener.ask, "Ctrl+O")
        )
        menu = self._menu("File", "file", "Recent files, pasting, reloading and import options.")
        self._recent = menu.addMenu("Recent files")
        self._recent.setObjectName("recent")
        menu.aboutToShow.connect(self._list_recent)

        def readable() -> object:
            return store.document.origin

        follow = self.command(
            "auto_reload",
            "Reload when the file changes",
            "Follow a file that another program writes.",
            lambda: preferences.set_text("auto_reload", "on" if follow.isChecked() else "off"),
        )
        follow.setCheckable(True)
        follow.setChecked(preferences.text("auto_reload") != "off")
        menu.addActions(
            [
                self.command(
                    "paste",
                    "Paste a table",
                    "Open the cells or lines on the clipboard.",
                    opener.paste,
                    "Ctrl+V",
                ),
                self.command(
                    "import",
                    "Import options…",
                    "See how the file was read, and correct it.",
                    lambda: opener.ask_options(store.document.origin),
                    "Ctrl+I",
                    when=readable,
                ),
                self.command(
                    "reload",
                    "Reload",
                    "Read the file again, keeping the settings.",
                    opener.reload,
                    "Ctrl+R",
                    when=readable,
                ),
                follow,
            ]
        )
        menu.addSeparator()
        window = self._window
        menu.addAction(
            self.command(
                "save_setup",
                "Save setup…",
                "One file with the settings, the view and the data.",
                window.exporter.setup,
                "Ctrl+S",
            )
        )
        menu.addAction(
            self.command(
                "restore",
                "Restore last time's work",
                "Go back to how the program was left.",
                window.restore_last_state,
                when=lambda: window.keeper.recovery.previous,
            )
        )
        menu.addSeparator()
        menu.addAction(self.command("quit", "Quit", "Close the program.", self._window.close, "Ctrl+Q"))

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self._window.preferences.recent_files:
            self._recent.addAction(
                f"{path.name}   ({path.parent})".replace("&", "&&"), partial(self._window.opener.open, path)
            )
        self._recent.setEnabled(not self._recent.isEmpty())

    def _add_examples(self) -> None:
        menu = self._menu("Examples", "examples", "Signals that each show one idea, and real data.")
        for group in (examples.GENERATED, examples.MEASURED):
            menu.addSeparator()
            for example in group:
                menu.addAction(
                    self.command(
                        example.title, example.title, example.about, partial(self._show_example, example)
                    )
                )

    def _show_example(self, example: examples.Example) -> None:
        self._store.put(example.applied_to(self._store.document))
        self._store.told.emit(example.about)

    def _add_history(self) -> None:
        store = self._store
        self._button(
            self.command(
                "undo",
                "Undo",
                "Take back the last change.",
                store.undo,
                "Ctrl+Z",
                when=lambda: store.history.past,
            )
        )
        self._button(
            self.command(
                "redo",
                "Redo",
                "Make it again.",
                store.redo,
                "Ctrl+Shift+Z",
                "Ctrl+Y",
                when=lambda: store.history.future,
            )
        )
        self._button(
            self.command(
                "freeze",
                "Compare",
                FREEZE_TIP,
                lambda: store.revise(Document.with_reference),
                "Ctrl+K",
                when=self._on_signals,
            )
        )

    def _add_export(self) -> None:
        exporter = self._window.exporter
        menu = self._menu("Export", "export", "Figures, a report, the numbers, or a Python script.")
        for name, text, run, keys in (
            ("figure", "Save figure", exporter.figure, "Ctrl+E"),
            ("copy_figure", "Copy figure", exporter.copy_figure, "Ctrl+Shift+C"),
        ):
            panels = menu.addMenu(text)
            panels.addAction(self.command(name, "All panels shown", f"{text}, on a white ground.", run, keys))
            for panel in TITLES:
                action = self.command(
                    f"{name}.{panel}", TITLES[panel], f"{text}, one column wide.", partial(run, panel)
                )
                menu.aboutToShow.connect(partial(self._offer_panel, action, panel))
                panels.addAction(action)
        menu.addAction(
            self.command(
                "report",
                "Report…",
                "One PDF page with the figures, the peaks and the methods.",
                exporter.report,
                "Ctrl+P",
            )
        )
        menu.addSeparator()
        for what, text in _TABLE_TITLES.items():
            tip = "Every value, at full precision, with units and settings."
            action = self.command(f"export.{what}", f"{text}…", tip, partial(exporter.table, what))
            menu.aboutToShow.connect(partial(self._offer_table, action, what))
            menu.addAction(action)
        menu.addSeparator()
        menu.addAction(
            self.command(
                "script", "Python script…", "A short script that repeats this analysis.", exporter.script
            )
        )

    def _offer_panel(self, action: QAction, name: str) -> None:
        grid = self._window.workspace.grid
        action.setVisible(grid.has_charts(name))
        action.setText(grid.panels[name].title.text() if name in grid.panels else name)

    def _offer_table(self, action: QAction, what: str) -> None:
        settings = self._store.settings
        present = {
            "interpolated": settings.interpolation.enabled,
            "result": settings.pair.kind in ("correlation", "transfer")
            or settings.operation.kind == "autocorrelation",
            "impulse": settings.pair.kind == "transfer",
        }
        action.setVisible(
            what in TABLES and present.get(what, True) if self._on_signals() else what in IMAGE_TABLES
        )

    def _add_view(self) -> None:
        window, store = self._window, self._store
        menu = self._menu("Panels", "panels", "Choose the panels, such as the spectrogram.")
        for name in get_args(PanelName):
            panel = window.explorer.grid.panels[name]
            link = Link(
                f"panel.{name}",
                panel.title.text(),
                panel.about,
                partial(_has_panel, name),
                partial(_with_panel, name),
            )
            self._bind.toggle(menu, link, self._on_signals)
        unit = Link("view.angular", "Frequency unit", "Cycles (Hz) or radians (rad/s), everywhere. ω = 2πf.")
        self.addWidget(self._bind.choice(unit, {False: "Hz", True: "rad/s"}, compact=True))
        self._button(
            self.command(
                "theme",
                "Theme",
                "Switch between light and dark.",
                window.switch_theme,
                "Ctrl+T",
            )
        )
        self._add_export()
        self._button(
            self.command("reset", "Reset", "Go back to a fresh start.", lambda: store.put(Document()))
        )
        self.command(
            "shrink",
            "All panels",
            "Leave an enlarged panel.",
            lambda: window.workspace.grid.toggle_enlarged(None),
            "Esc",
        )


def _has_panel(name: str, settings: Settings) -> bool:
    return name in settings.view.panels


def _with_panel(name: str, settings: Settings, shown: bool) -> Settings:
    others = tuple(panel for panel in settings.view.panels if panel != name)
    if not (shown or others):
        raise ValueError("At least one panel has to stay.")
    return settings.changed({"view.panels": (*others, name) if shown else others})
