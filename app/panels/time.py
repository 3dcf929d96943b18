"""The time panel's options."""

from typing import Any

from app.panels.panel import Panel
from app.widgets.binding import Link
from app.widgets.fields import plain_label, tool_button
from app.widgets.store import Store


class TimePanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store, "time", "Time signal", "The samples, and what the transform is given.")
        hint = plain_label("Drag to analyse a part", "muted")
        whole = tool_button("Use whole record", "region.clear", "Analyse all samples again.")
        whole.setProperty("kind", "framed")
        whole.clicked.connect(lambda: store.set("region", None))
        self.add_option(hint)
        self.add_option(whole)
        self.bind.show_when(hint, lambda: store.settings.region is None)
        self.bind.show_when(whole, lambda: store.settings.region is not None)
        for link in (
            Link("view.time.truth", "True curve", "The signal as it was before sampling."),
            Link("view.time.windowed", "Windowed signal", "The samples after detrending and the window."),
            Link("view.time.padding", "Padding", "The zeros appended before the transform."),
        ):
            self.bind.toggle(self.menu, link)

    def handle_dragged(self, handle: str, position: Any) -> None:
        if (analysis := self.store.analysis) is None:
            return
        source = analysis.source
        first, last = max(position[0], source.start), min(position[1], source.end)
        # The first pixels of a drag cover too few samples to mean anything.
        if last - first >= 2 * analysis.sampled.interval:
            self.store.set("region", (first, last))
