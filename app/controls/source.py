"""Where the signal comes from."""

from PySide6.QtWidgets import QLineEdit

from app.controls.components import ComponentRows
from app.controls.section import Section
from app.model.describe import channel_summary
from app.model.settings import Settings
from app.widgets.binding import Link
from app.widgets.fields import describe
from app.widgets.store import Store
from dsp import formula


class SourceSection(Section):
    def __init__(self, store: Store) -> None:
        super().__init__(store, "Source", "The signal to analyse: generated here, or read from a file.")
        source = Link(
            "source", "Signal", "Build a signal, type one, or go back to the open file.", write=self._switch
        )
        self.choice_row(source, self._sources)
        self._components = ComponentRows(self)

        self._formula = QLineEdit()
        functions = ", ".join(formula.FUNCTIONS)
        tip = f"A function of t in seconds; press Enter. It may use pi, e, i, ^ and {functions}."
        describe(self._formula, "generator.formula", "Formula", tip)
        self._formula.editingFinished.connect(self._formula_typed)
        self._shown_formula = ""
        self.row("y(t) =", self._formula, when=lambda: store.settings.source == "formula")
        self.bind.on_refresh(self._show_formula)

        channel = Link("file.channel", "Channel", "Which of the file's signals to analyse.")
        self.choice_row(channel, self._channels, when=lambda: len(self._channels()) > 1)
        self.note(lambda: channel_summary(store.document), when=lambda: store.document.channel).setObjectName(
            "summary"
        )
        self.note(self._notices).setObjectName("notices")

    def _sources(self) -> dict[str, str]:
        recording = self.store.document.recording
        return {"components": "Sum of waves", "formula": "Formula"} | (
            {"file": recording.name} if recording else {}
        )

    def _switch(self, settings: Settings, source: str) -> Settings:
        if (source == "file") == (settings.source == "file"):
            return settings.changed({"source": source})
        # Another time axis: the old region and zoom would point at nothing.
        self.store.set_zoom(dict.fromkeys(self.store.document.zoom))
        return settings.changed({"source": source, "region": None})

    def _channels(self) -> dict[int, str]:
        document = self.store.document
        return dict(enumerate(document.recording.names)) if document.recording and document.channel else {}

    def _notices(self) -> str:
        channel = self.store.document.channel
        return " ".join(notice.text for notice in channel.notices) if channel else ""

    def _formula_typed(self) -> None:
        text = self._formula.text()

        def checked(settings: Settings) -> Settings:
            formula.parse(text)
            return settings.changed({"generator.formula": text})

        self.store.edit(checked)

    def _show_formula(self) -> None:
        # A refused formula stays in the field, to be corrected.
        if (text := self.store.settings.generator.formula) != self._shown_formula:
            self._shown_formula = text
            self._formula.setText(text)
