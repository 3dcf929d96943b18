"""The image workspace."""

from collections.abc import Iterator

from app.charts.image import ImageFrame, image_frames
from app.controls.image import ImageSourceSection, ImageTransformSection, MaskSection
from app.model.document import Document
from app.model.image_analysis import image_facts
from app.model.mask_tool import MaskTool
from app.model.memo import Memo
from app.panels.image import ImageSpectrumPanel, ProfilePanel
from app.panels.panel import Panel
from app.widgets.store import Store
from app.window.workspace import Workspace


class ImageWorkspace(Workspace):
    def __init__(self, store: Store) -> None:
        super().__init__(store, "image")
        self._memo, tool = Memo(), MaskTool()
        self.assemble(
            [ImageSourceSection(store), ImageTransformSection(store), MaskSection(store, tool)],
            [
                Panel(store, "image", "Image", "The pixels that are transformed."),
                ImageSpectrumPanel(store, tool),
                Panel(
                    store, "inverse", "Inverse transform", "The image again, from what the mask lets through."
                ),
                ProfilePanel(store, tool),
            ],
        )

    def frames(self, document: Document) -> Iterator[ImageFrame]:
        return image_frames(document, self._memo)

    def show_frame(self) -> None:
        self.facts_changed.emit(image_facts(self.frame.analysis))
