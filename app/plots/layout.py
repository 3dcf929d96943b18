"""A chart fitted to a rectangle: margins, ranges, ticks, and the one mapping that every layer uses."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QGuiApplication

from app.plots.chart import Chart, Curve, Picture, Ribbon, Span
from app.plots.outline import outline
from app.plots.ranges import x_range, y_range
from app.plots.theme import Theme
from app.plots.ticks import ticks_for

WRAPPED = Qt.TextFlag.TextWordWrap
_MOST_SCATTERED = 3000  # uneven samples are drawn as dots up to this many


class Typeface:
    def __init__(self, pixels: float, bold: bool) -> None:
        self.font = QFont(QGuiApplication.font())
        self.font.setPixelSize(round(pixels))
        self.font.setBold(bold)
        self.metrics = QFontMetricsF(self.font)
        self.height, self.ascent = self.metrics.height(), self.metrics.ascent()
        self.width = self.metrics.horizontalAdvance

    def fitted(self, text: str, width: float) -> str:
        return self.metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width)


@cache
def typeface(pixels: float, bold: bool = False) -> Typeface:
    return Typeface(pixels, bold)


class Layout:
    def __init__(
        self, chart: Chart, zoom: Mapping[str, Span], rect: QRectF, theme: Theme, pixel_ratio: float = 1.0
    ) -> None:
        self.chart, self.rect, self.theme, self.pixel_ratio = chart, rect, theme, pixel_ratio
        self.text, self.bold = typeface(theme.font_size), typeface(theme.font_size, True)
        self.picture = next((layer for layer in chart.layers if isinstance(layer, Picture)), None)
        self.caption_rect, self.legend, self.area = self._arrange()

        self.x_span = x_range(chart, zoom)
        self.columns = max(2, round(self.area.width() * pixel_ratio))
        self.outlines = {
            layer: outline(layer.trace, chart.x, chart.y, self.x_span, self.columns, _most_points(layer))
            for layer in chart.layers
            if isinstance(layer, Curve)
        }
        self.y_span = y_range(chart, zoom, self.outlines, self.x_span)
        if chart.square:
            self._make_square()
        line = self.text.height
        self.x_ticks = ticks_for(chart.x, self.x_span, int(self.area.width() / (3.6 * line)), 9)
        self.y_ticks = ticks_for(chart.y, self.y_span, int(self.area.height() / (1.7 * line)), 6)

    def _arrange(self) -> tuple[QRectF, list[tuple[Curve | Ribbon, str, QPointF]], QRectF]:
        """The caption's rectangle, each legend entry with its text and corner, and the plotting area."""
        rect, line = self.rect, self.text.height
        if self.chart.bare:
            return QRectF(), [], rect.adjusted(1, 1, -1, -1)
        left, top = rect.left() + line + self.text.width("−0.000") + 8, rect.top() + 2
        right = rect.right() - (line * 2.2 + self.text.width("−0.000") + 8 if self.picture else line)
        caption = QRectF()
        if self.chart.caption:
            room = QRectF(rect.left() + 8, top, rect.width() - 16, 4 * line)
            caption = self.bold.metrics.boundingRect(room, WRAPPED, self.chart.caption)
            caption.setWidth(room.width())
            top += caption.height() + 1

        legend, x = [], left
        for layer in self.chart.layers:
            if isinstance(layer, Curve | Ribbon) and layer.label:
                label = self.text.fitted(layer.label, rect.right() - left - 2 * line)
                width = 1.6 * line + self.text.width(label)
                if x + width > rect.right() and x > left:
                    x, top = left, top + line
                legend.append((layer, label, QPointF(x, top)))
                x += width + 0.7 * line
        top += line + 3 if legend else line / 3
        bottom = rect.bottom() - 2 * line - 7
        corners = round(left), round(top), max(round(right - left), 8), max(round(bottom - top), 8)
        return caption, legend, QRectF(*corners)

    def _make_square(self) -> None:
        area = self.area
        aspect = abs((self.x_span[1] - self.x_span[0]) / (self.y_span[1] - self.y_span[0]))
        if 0.1 < aspect < 10:  # A thin strip would be of no use.
            width, height = (
                min(area.width(), area.height() * aspect),
                min(area.height(), area.width() / aspect),
            )
            corner = area.center() - QPointF(width, height) / 2
            self.area = QRectF(round(corner.x()), round(corner.y()), round(width), round(height))

    def across(self, view: Any) -> Any:
        """From view x to pixels."""
        return self.area.left() + (view - self.x_span[0]) * (
            self.area.width() / (self.x_span[1] - self.x_span[0])
        )

    def down(self, view: Any) -> Any:
        """From view y to pixels."""
        return self.area.bottom() - (view - self.y_span[0]) * (
            self.area.height() / (self.y_span[1] - self.y_span[0])
        )

    def x_pixel(self, data: float) -> float:
        return _bounded(self.across(self.chart.x.to_view(data)))

    def y_pixel(self, data: float) -> float:
        return _bounded(self.down(self.chart.y.to_view(data)))

    def x_data(self, pixel: Any) -> Any:
        share = (pixel - self.area.left()) / self.area.width()
        return self.chart.x.to_data(self.x_span[0] + share * (self.x_span[1] - self.x_span[0]))

    def y_data(self, pixel: Any) -> Any:
        share = (self.area.bottom() - pixel) / self.area.height()
        return self.chart.y.to_data(self.y_span[0] + share * (self.y_span[1] - self.y_span[0]))


def _most_points(curve: Curve) -> int:
    return _MOST_SCATTERED if curve.style == "dots" and getattr(curve.trace, "x", None) is not None else 0


def _bounded(pixel: float) -> float:
    """Qt's rasteriser overflows on far-away coordinates."""
    return max(-1e5, min(1e5, float(pixel)))
