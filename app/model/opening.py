"""What opening a file does to a document."""

from collections.abc import Callable

from app.model.document import Document
from app.model.origin import Origin
from app.model.setups import is_setup, load_setup

Change = Callable[[Document], Document]


def reading(origin: Origin) -> Change:
    """Read now, which may take long, and return the quick change to the document as it is by then."""
    if origin.path and is_setup(origin.path):
        saved = load_setup(origin.path)
        return lambda _: saved
    recording = origin.read()
    return lambda document: document.opened(recording, origin)
