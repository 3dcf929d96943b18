import numpy as np
import pytest
from numpy.testing import assert_allclose

import dsp
from dsp import Signal, Window, waves
from dsp.lines import strongest_lines
from dsp.spectra import at_equal_power
from dsp.windows import TITLES

PLAIN = {"window": "rectangular", "detrend": "none"}


@pytest.mark.parametrize("pad", ["none", "x4"])
@pytest.mark.parametrize("window", ["rectangular", "hann", "flattop"])
def test_amplitude_survives_window_and_padding(window, pad):
    signal = waves.Sine(50, 1.5).sample(0.001, 1000)
    for scale, value in {"amplitude": 1.5, "rms": 1.5 / np.sqrt(2), "power": 1.125}.items():
        assert dsp.spectrum(signal, scale, window=window, pad=pad).at(50) == pytest.approx(value)


def test_nyquist_bin_is_not_doubled():
    signal = (waves.Cosine(4, 4) + waves.Cosine(5, 4)).sample(0.1, 100)
    amplitude, psd = (dsp.spectrum(signal, scale, **PLAIN) for scale in ("amplitude", "psd"))
    assert_allclose([amplitude.at(4), amplitude.at(5), psd.at(4), psd.at(5)], [4, 4, 80, 160])
    assert psd.values.sum() * psd.spacing == pytest.approx(24)


def test_last_bin_of_an_odd_length_is_doubled():
    psd = dsp.spectrum(Signal([0, 1, 2, 3, 1, 2, 1]), "psd", **PLAIN)
    assert_allclose(psd.values, [14.285714, 3.227399, 1.389410, 1.097476], atol=1e-6)


@pytest.mark.parametrize("size", [30, 31])
@pytest.mark.parametrize("pad", ["none", "77", "x2"])
@pytest.mark.parametrize("kind", ["one-sided", "two-sided", "complex"])
def test_six_scales_against_their_definitions(size, pad, kind):
    rng = np.random.default_rng(size)
    values = rng.normal(size=size) + (1j * rng.normal(size=size) if kind == "complex" else 0)
    w, dt, k = np.sin(np.pi * np.arange(size) / size) ** 2, 0.02, np.arange(size)
    options = {"pad": pad, "detrend": "none", "two_sided": kind == "two-sided"}
    f = dsp.spectrum(Signal(values, dt), **options).frequencies
    y = np.abs(np.exp(-2j * np.pi * np.outer(f, k * dt)) @ (w * values))
    c = np.where((f > 0) & (f < 25 - 1e-9), 2, 1) if kind == "one-sided" else 1
    power, psd = c * y**2 / w.sum() ** 2, c * y**2 * dt / (w**2).sum()
    wanted = {
        "power": power,
        "rms": power**0.5,
        "psd": psd,
        "asd": psd**0.5,
        "amplitude": c * y / w.sum(),
        "raw": y**2,
    }
    assert np.all(np.diff(f) > 0)
    for scale, truth in wanted.items():
        assert_allclose(dsp.spectrum(Signal(values, dt), scale, **options).values, truth, rtol=1e-9)


def test_units():
    volts, tides = Signal([1, 2, 0], unit="V"), Signal([1, 2, 0], unit="m/s", time_unit="day")
    scales = ("power", "amplitude", "psd", "asd")
    assert [dsp.spectrum(volts, scale).unit for scale in scales] == ["V²", "V", "V²/Hz", "V/√Hz"]
    assert dsp.spectrum(tides, "psd").unit == "(m/s)²/(cycles/day)"


def test_decibels_agree_between_power_and_rms():
    signal = waves.Sine(50, np.sqrt(200)).sample(0.001, 1000)
    for scale in ("power", "rms"):
        assert dsp.spectrum(signal, scale).decibels().max() == pytest.approx(20)


def test_leakage_of_four_and_a_half_cycles():
    signal = waves.Formula("cos(t)").sample(0.1, 283)
    plain, windowed = dsp.transform(signal), dsp.transform(signal, window=Window("hann", symmetric=True))
    raw_plain, raw_windowed = (
        dsp.spectrum_of(each, "raw", two_sided=True).values for each in (plain, windowed)
    )
    ratio = raw_plain.sum() / raw_windowed.sum()
    assert ratio == pytest.approx(2.6785516755, abs=1e-9)
    assert raw_plain[141 + 50] == pytest.approx(3.6517, abs=1e-4)
    assert raw_windowed[141 + 50] * ratio == pytest.approx(2.799e-7, rel=1e-3)
    assert at_equal_power(plain, windowed, "raw").values[50] == pytest.approx(3.6517 / ratio, rel=1e-4)


@pytest.mark.parametrize("pad", ["none", "x1.5", "x8"])
@pytest.mark.parametrize("window", TITLES)
def test_one_tone_gets_one_label_at_its_true_size(window, pad):
    signal = (waves.Sine(1232.776, 0.8) + waves.Noise(1e-3)).sample(1 / 44100, 4096)
    (line,) = strongest_lines(dsp.transform(dsp.detrend(signal), window=window, pad=pad))
    assert line.frequency == pytest.approx(1232.776, abs=0.1)
    assert line.amplitude == pytest.approx(0.8, abs=0.004)
    assert line.phase % (2 * np.pi) == pytest.approx(1.5 * np.pi, abs=0.05)
