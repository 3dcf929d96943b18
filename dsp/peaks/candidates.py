"""Where to try a fit: maxima of the windowed spectrum that might be lines."""

import math

import numpy as np

from dsp.arrays import Array, squared_modulus
from dsp.fourier import Transform
from dsp.lines import are_maxima, between_bins, fold, without_side_lobes
from dsp.peaks.fitting import Tone

FEWEST_CYCLES = 0.75  # anything slower is a drift
NYQUIST_MARGIN = 0.12  # bins
DYNAMIC_RANGE = 1e-6
_REACH = 32
_MOST_TESTED = 2000


def _tone_near(cycles: float, samples: int, is_complex: bool, width: float) -> Tone:
    """A tone that may move by a bin and a half, or by its width, but not onto DC or a real signal's
    Nyquist.
    """
    room = 1.5 + width
    size = max(abs(cycles), FEWEST_CYCLES + 0.1)
    if not is_complex:
        size = min(size, samples / 2 - 0.3)
    lowest, highest = (
        max(size - room, FEWEST_CYCLES - 0.05),
        min(size + room, math.inf if is_complex else samples / 2 - NYQUIST_MARGIN),
    )
    if cycles < 0:
        size, lowest, highest = -size, -highest, -lowest
    return Tone(size, lowest, highest, damped=True, width=width)


def candidates(windowed: Transform, plain: Transform, limit: int) -> list[Tone]:
    """Strongest first. The test is generous; significance is decided after the fit."""
    squares, signal = windowed.stored_squares, windowed.windowed
    samples = len(signal)
    if not squares[1:].any():
        return []
    needed = math.log(squares.size) * (1 + math.log(squares.size) / 30)
    maxima = _above_rough_floor(windowed, needed / 3)
    around = np.sort(squares[fold(windowed, maxima[:, None] + np.arange(-_REACH, _REACH + 1))], axis=1)
    # Among many lines the lower quartile still finds the floor.
    floor = np.minimum(around[:, _REACH] / math.log(2), 2.5 * around[:, _REACH // 2] / math.log(4 / 3))
    clear = squares[maxima] > needed * floor
    # In a short record the lines are their own surroundings, so the strongest are always tried.
    clear[: 4 if squares.size < 2 * _REACH else 1] = True
    maxima = maxima[clear][: 8 * limit]
    bins, heights = between_bins(windowed, maxima)
    found = [bins[index] for index in without_side_lobes(windowed, bins, heights)]

    # A window hides what rings at the very start of the record.
    top = 1 + int(np.argmax(plain.stored_squares[1:]))
    width = _width(plain, top)
    if width > 3 and top > 2 and all(abs(top - other) > width for other in found[:1]):
        found.insert(0, top)
    elif not found and plain.stored_squares[top] > 0:
        found = [between_bins(plain, np.array([top]))[0][0]]

    tones: list[Tone] = []
    for position in found:
        cycles = position - samples * (signal.is_complex and position > samples / 2)
        if len(tones) < limit and all(abs(cycles - tone.cycles) > max(0.9, tone.width) for tone in tones):
            tones.append(tone_at(plain, cycles))
    return tones


def _above_rough_floor(transformed: Transform, factor: float) -> Array:
    """The highest maxima that stand `factor` above a floor sampled in blocks; the highest of all is first."""
    squares = transformed.stored_squares
    indices = np.arange(squares.size)
    if squares.size > 4096:
        width = max(128, squares.size // 512)
        blocks = squares[: squares.size // width * width].reshape(-1, width)
        floors = np.median(blocks[:, :: width // 48], axis=1)
        floors = np.minimum(floors, np.minimum(np.roll(floors, 1), np.roll(floors, -1)))
        above = np.flatnonzero(blocks > (factor / math.log(2) * floors)[:, None])
        indices = np.union1d(above, [int(np.argmax(squares)), *range(blocks.size, squares.size)])
    indices = indices[are_maxima(transformed, indices)]
    heights = squares[indices]
    indices = indices[heights > DYNAMIC_RANGE**2 * heights.max(initial=0)]
    return indices[np.argsort(-squares[indices], kind="stable")[:_MOST_TESTED]]


def _around(plain: Transform, index: int, reach: int) -> Array:
    """The bins around one, without the level that a drift or a far line leaks into all of them."""
    bins = index + np.arange(-reach, reach + 1)
    values = plain.stored[fold(plain, bins)]
    if index <= reach:
        return values
    return values - (values[0] + values[-1]) / 2 * (
        abs(values[0] + values[-1]) > 2 * abs(values[0] - values[-1])
        and abs(values[0]) < abs(values[reach]) / 2
    )


def _width(plain: Transform, index: int) -> float:
    """The full width at half power of the hump around a bin of the plain DFT; 0 for a sharp line."""
    close = squared_modulus(_around(plain, index, 8))
    if close[[5, 6, 10, 11]].mean() < 0.2 * close[7:10].max():
        return 0.0
    for reach in (16, 64, 256, 1024, 4096):
        step = reach // 16
        smooth = np.convolve(squared_modulus(_around(plain, index, reach)), np.ones(step) / step, "same")
        high = smooth > smooth[reach - step : reach + step + 1].max() / 2
        if high.sum() < reach / 2:
            width = float(high.sum())
            return width if 3 < width < min(index, plain.length - index) * 1.5 else 0.0
        if reach > plain.length / 4:
            break
    return 0.0


def tone_at(plain: Transform, cycles: float) -> Tone:
    """A tone to start a fit from. It starts damped if it is wide and its energy comes early."""
    signal, index = plain.windowed, round(cycles) % plain.length
    width = _width(plain, index)
    tone = _tone_near(cycles, len(signal), signal.is_complex, width)
    if width:
        values = _around(plain, index, round(2 * width))
        # The phase turns from bin to bin by 2π times the energy's centre in time.
        centre = -np.angle(np.vdot(values[:-1], values[1:])) / (2 * np.pi)
        tone.damping = math.pi * width * bool(-0.02 < centre < 0.2)
    return tone
