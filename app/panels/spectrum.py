"""The spectrum panel's options."""

from app.charts.common import SCALE_TITLES
from app.panels.panel import Panel
from app.widgets.binding import Link
from app.widgets.store import Store


class SpectrumPanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(
            store, "spectrum", "Power spectrum", "How much of the signal lies at each frequency."
        )
        self.add_choice(
            Link(
                "scale",
                "Scale",
                "Amplitude, RMS and power read the size of a tone. PSD and ASD read the density of noise. "
                "|DFT|² is the plain transform, squared.",
            ),
            SCALE_TITLES,
        )
        self.add_choice(
            Link(
                "view.spectrum.level", "Vertical axis", "Log and dB show weak components beside strong ones."
            ),
            {"linear": "Linear", "log": "Log", "db": "dB"},
        )
        toggle, menu = self.bind.toggle, self.menu
        toggle(menu, Link("view.spectrum.log_frequency", "Log frequency", "Give each decade the same width."))
        toggle(
            menu,
            Link("two_sided", "Negative frequencies too", "Share each tone between +f and −f."),
        )
        toggle(
            menu,
            Link(
                "view.spectrum.unwindowed",
                "Spectrum without the window",
                "Overlay it at equal total power, to see what the window does.",
            ),
            lambda: store.settings.window.name != "rectangular",
        )
        toggle(
            menu,
            Link("view.spectrum.original_bins", "Original bins", "Mark the bins that exist without padding."),
            lambda: store.settings.pad != "none",
        )
        toggle(
            menu, Link("view.spectrum.labels", "Peak labels", "Write the frequency at the strongest peaks.")
        )
        self.bind.on_refresh(self._retitle)

    def _retitle(self) -> None:
        self.title.setText(
            "Power spectrum" if self.store.settings.scale in ("power", "psd", "raw") else "Spectrum"
        )
