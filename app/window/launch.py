"""Starting Qt."""

import gc
import os
import signal

from PySide6.QtCore import QCoreApplication, QTimer
from PySide6.QtWidgets import QApplication


def application(offscreen: bool = False) -> QApplication:
    if isinstance(existing := QCoreApplication.instance(), QApplication):
        return existing
    if offscreen and os.name == "posix":  # Windows has no fonts off screen, and always has a desktop.
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    program = QApplication(["spectrum-explorer"])
    program.setApplicationName("Spectrum Explorer")
    program.setStyle("Fusion")
    return program


def run_event_loop(program: QApplication) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Left to itself, the cycle collector may destroy Qt objects on a worker thread.
    gc.freeze()
    gc.disable()
    collector = QTimer(program, interval=2000)
    collector.timeout.connect(gc.collect)
    collector.start()
    return program.exec()
