"""Plain four-panel programs that do the same work: window, transform, draw."""

import numpy as np
import pyqtgraph as pg
import scipy.fft
from PySide6.QtWidgets import QApplication

from tests.benchmarks.common import RATE, SIZE, median_ms


def panels(values, turn):
    """Each panel's curves. The fourth holds only the strongest line and its images, as ours does."""
    windowed = values * (np.hanning if turn % 2 else np.hamming)(values.size)
    with scipy.fft.set_backend("scipy", only=True):
        bins = scipy.fft.rfft(windowed)
    t, f = np.arange(values.size) / RATE, np.fft.rfftfreq(values.size, 1 / RATE)
    power = bins.real**2 + bins.imag**2
    top = f[power.argmax()]
    images = np.array([top, RATE - top, RATE + top])
    return (
        [(t, values), (t, windowed)],
        [(f, bins.real), (f, bins.imag)],
        [(f, 10 * np.log10(power))],
        [(images, np.ones(3))],
    )


def pyqtgraph_ms(values):
    view, curves = pg.GraphicsLayoutWidget(), []
    for place, panel in enumerate(panels(values, 0)):
        plot = view.addPlot(*divmod(place, 2), labels={"left": "Value", "bottom": "Place"})
        plot.setDownsampling(auto=True, mode="peak")
        plot.setClipToView(True)
        curves += [plot.plot(*curve, pen=rank) for rank, curve in enumerate(panel)]
    view.resize(*SIZE)
    view.show()

    def step(turn):
        for item, curve in zip(
            curves, (curve for panel in panels(values, turn) for curve in panel), strict=True
        ):
            item.setData(*curve)
        view.viewport().update()
        QApplication.processEvents()

    taken = median_ms(step)
    view.hide()
    return taken


def matplotlib_ms(values):
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    figure, lines = Figure((SIZE[0] / 100, SIZE[1] / 100), 100), []
    canvas = FigureCanvasAgg(figure)
    for axes, panel in zip(figure.subplots(2, 2).flat, panels(values, 0), strict=True):
        axes.set(xlabel="Place", ylabel="Value")
        lines += [axes.plot(*curve, linewidth=0.72)[0] for curve in panel]

    def step(turn):
        for line, curve in zip(
            lines, (curve for panel in panels(values, turn) for curve in panel), strict=True
        ):
            line.set_data(*curve)
        canvas.draw()

    return median_ms(step, 1.0, 3)
