"""Progress reports and cancelling for long computations, without an argument on every function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float | None], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(BaseException):
    """Raised by a watcher to stop the work. Like KeyboardInterrupt, it passes error handlers by."""


def checkpoint(fraction: float | None = None) -> None:
    """Tell this thread's watcher the share of the work that is done, if known."""
    if watcher := _watcher.get():
        watcher(fraction)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    token = _watcher.set(watcher or _watcher.get())
    try:
        yield
    finally:
        _watcher.reset(token)
