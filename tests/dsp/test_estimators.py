"""Welch, the spectrogram, Lomb-Scargle, and the measurements."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dsp
from dsp import Signal
from dsp.waves import Chirp, Noise, Sine, Square

RNG = np.random.default_rng


def test_the_band_of_sixteen_segments():
    estimate = dsp.welch(Noise(1).sample(1, 1600), 100, overlap=0)
    assert estimate.averaged == 16
    assert estimate.band() == pytest.approx((0.6467, 1.7495), abs=1e-4)


def test_welch_is_the_mean_of_direct_periodograms():
    values, k = RNG(1).normal(size=100), np.arange(20)
    w, kernel = np.sin(np.pi * k / 20) ** 2, np.exp(-2j * np.pi * np.outer(np.arange(1, 10), k) / 20)
    parts = [values[first : first + 20] for first in range(0, 81, 10)]
    wanted = np.mean(
        [2 * 0.1 * np.abs(kernel @ (w * (part - part.mean()))) ** 2 / (w @ w) for part in parts], axis=0
    )
    assert_allclose(dsp.welch(Signal(values, 0.1), 20).spectrum().values[1:10], wanted)


@pytest.mark.parametrize("average", ["mean", "median"])
@pytest.mark.parametrize("overlap", [0, 0.5, 0.75])
def test_the_band_covers_the_true_density_95_times_in_100(average, overlap):
    estimate = dsp.welch(Noise(2).sample(0.01, 2**17), 2**13, overlap=overlap, average=average)
    (low, high), psd, truth = estimate.band(), estimate.spectrum().values[2:-1], 2 * 4 * 0.01
    assert psd.mean() == pytest.approx(truth, rel=0.03)
    assert np.mean((low * psd < truth) & (truth < high * psd)) == pytest.approx(0.95, abs=0.025)


def test_the_median_ignores_a_burst():
    values = RNG(2).normal(size=6400)
    values[3000:3010] += 500
    assert np.median(dsp.welch(Signal(values), 128, average="median").spectrum().values) == pytest.approx(
        2, rel=0.15
    )


def test_segments_with_gaps_are_skipped_and_counted():
    values = Sine(0.1).sample(1, 1000).values.copy()
    values[[150, 720]] = np.nan
    estimate = dsp.welch(Signal(values), 100, overlap=0)
    assert (estimate.averaged, estimate.skipped) == (8, 2)
    assert estimate.spectrum("amplitude").at(0.1) == pytest.approx(1)
    with pytest.raises(ValueError, match="Every segment"):
        dsp.welch(Signal(values), 900)


@pytest.mark.parametrize("columns", [1000, 40])
def test_a_spectrogram_follows_a_chirp(columns):
    result = dsp.spectrogram(
        Chirp(100, 400, 10, 2).sample(0.001, 10_000, unit="V"), "amplitude", window="flattop", columns=columns
    )
    assert result.unit == "V"
    assert len(result.times) <= columns
    assert_allclose(result.frequencies[result.values.argmax(axis=0)], 100 + 30 * result.times, atol=5)
    assert_allclose(result.values.max(axis=0), 2, rtol=0.03)


@pytest.mark.parametrize("is_complex", [False, True])
def test_lomb_scargle_is_the_gain_of_a_direct_least_squares_fit(is_complex):
    rng = RNG(3)
    times = np.sort(rng.uniform(5, 25, 40))
    values = 7 + rng.normal(size=40) + (1j * rng.normal(size=40) if is_complex else 0)
    spectrum = dsp.lomb_scargle(Signal(values, uneven_times=times), highest=3).spectrum()
    for frequency, power in list(zip(spectrum.frequencies, spectrum.values, strict=True))[1::9]:
        wave = np.exp(2j * np.pi * frequency * times)
        design = np.column_stack([np.ones(40), *([wave] if is_complex else [wave.real, wave.imag])])
        rest = values - design @ np.linalg.lstsq(design, values)[0]
        assert power == pytest.approx(values.var() - rest.var(), abs=1e-6)


def test_lomb_scargle_scales_read_the_tone_and_the_noise():
    signal = Sine(50, 1.5).sample(0.001, 1000)
    assert dsp.lomb_scargle(signal).spectrum("amplitude").at(50) == pytest.approx(1.5)
    assert dsp.lomb_scargle(Noise(2).sample(0.01, 5000)).spectrum("psd").values.mean() == pytest.approx(
        0.08, rel=0.05
    )


def test_false_alarm_levels_hold():
    rng, times, hits = RNG(6), np.sort(RNG(0).uniform(0, 50, 60)), []
    for _ in range(400):
        estimate = dsp.lomb_scargle(Signal(rng.normal(size=60), uneven_times=times), highest=2)
        hits.append(estimate.spectrum().values.max() > estimate.false_alarm_level(0.1))
    assert 0.05 < np.mean(hits) < 0.13


def test_nightly_sampling_has_a_daily_spectral_window():
    times = np.arange(200) + RNG(1).uniform(0, 0.1, 200)
    window = dsp.lomb_scargle(
        Signal(RNG(2).normal(size=200), uneven_times=times), highest=1.5
    ).spectral_window()
    assert window.at(0) == pytest.approx(1)
    assert window.at(1) > 0.9 > 0.01 > window.at(0.5)


def test_resampling_adaptive_steps():
    times = np.cumsum(np.tile([1, 1, 1, 3, 4], 200)) * 1e-4
    even = dsp.resample_uniform(Signal(np.sin(200 * times), uneven_times=times))
    assert even.interval == pytest.approx(1e-4)
    assert_allclose(even.values, np.sin(200 * even.times), atol=1e-3)


def test_thd_of_two_harmonics():
    measured = dsp.measure((Sine(50.3) + Sine(100.6, 0.03) + Sine(150.9, 0.04)).sample(0.001, 1000))
    assert (100 * measured.thd, measured.thd_db, measured.sinad_db) == pytest.approx(
        (5.00, -26.02, 26.02), abs=0.005
    )
    assert measured.sfdr_db == pytest.approx(-20 * np.log10(0.04))


def test_thd_counts_aliased_harmonics_and_high_ones():
    assert dsp.measure((Sine(310) + Sine(930, 0.1)).sample(0.001, 1000)).thd == pytest.approx(0.1)
    assert dsp.measure(Square(10.01).sample(1e-5, 100_000)).thd == pytest.approx(
        np.sqrt(sum(n**-2.0 for n in range(3, 50, 2))), rel=0.002
    )


@pytest.mark.parametrize("samples", [256, 4096, 100_000])
def test_snr_does_not_depend_on_the_length(samples):
    measured = [dsp.measure((Sine(101.3) + Noise(0.01, seed)).sample(0.001, samples)) for seed in range(8)]
    assert np.mean([each.snr_db for each in measured]) == pytest.approx(37.0, abs=0.3)
    assert np.mean([each.noise_floor for each in measured]) == pytest.approx(
        0.01 * np.sqrt(2 / 1000), rel=0.1
    )


def test_enob_of_an_ideal_converter():
    values = np.round(511.5 * Sine(101.317).sample(0.001, 8192).values + 0.5)
    assert dsp.measure(Signal(values)).enob == pytest.approx(10, abs=0.05)


def test_levels_without_a_tone():
    measured = dsp.measure(Signal([1.0, 5.0, 1.0, 5.0]))
    assert (measured.mean, measured.rms, measured.ac_rms, measured.thd) == (
        3,
        pytest.approx(13**0.5),
        2,
        None,
    )


@pytest.mark.parametrize("scale", ["power", "rms", "psd", "asd"])
def test_band_power_under_window_and_padding(scale):
    spectrum = dsp.spectrum(
        (Sine(50.4, 2) + Sine(200)).sample(0.001, 1000), scale, window="blackman", pad="x3"
    )
    assert spectrum.band_power(30, 70) == pytest.approx(2, rel=1e-4)


@pytest.mark.parametrize("samples", [100, 101])
def test_parseval(samples):
    values = RNG(1).normal(size=samples)
    assert dsp.transform(Signal(values), pad="x2").parseval() == pytest.approx([np.mean(values**2)] * 2)
