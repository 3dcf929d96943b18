"""Opening files without blocking the window."""

from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QWidget

from app.model.document import Document
from app.widgets.store import Store
from app.widgets.worker import Worker
from dsp.io import load

Change = Callable[[Document], Document]


class Opener(QObject):
    def __init__(self, store: Store, window: QWidget) -> None:
        super().__init__(window)
        self._store, self._window = store, window
        self.worker = Worker(self)
        self.worker.delivered.connect(self._apply)
        self.worker.failed.connect(store.complained)

    def ask(self) -> None:
        current = self._store.document.path
        name, _ = QFileDialog.getOpenFileName(
            self._window, "Open a signal", str(current.parent if current else "")
        )
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        def read() -> Change:
            recording = load(path)
            return lambda document: document.opened(recording, path.resolve())

        self.run(read)

    def open_with(self, read: Callable[[], Document]) -> None:
        """Replace the whole document by what `read` gives in the background."""

        def replacement() -> Change:
            document = read()
            return lambda _: document

        self.run(replacement)

    def run(self, read: Callable[[], Change]) -> None:
        """Call `read` in the background, and apply what it returns to the document as it is by then."""

        def job() -> Iterator[Change]:
            yield read()

        self.worker.cancel()
        self.worker.submit(job)

    def _apply(self, change: Change) -> None:
        try:
            self._store.put(change(self._store.document))
        except ValueError as error:
            self._store.complained.emit(str(error))
