import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dsp
from dsp import Signal, waves
from dsp.fourier import visible_phase


def dft(values):
    return dsp.transform(Signal(values)).values()


@st.composite
def sequences(draw, count=1):
    size, is_complex = draw(st.integers(1, 70)), draw(st.booleans())
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    rows = rng.normal(size=(count, size)) + (1j * rng.normal(size=(count, size)) if is_complex else 0)
    return rows[0] if count == 1 else rows


def convolve(f, g):
    return np.array([sum(f[m] * g[k - m] for m in range(len(f))) for k in range(len(f))])


def correlate(f, g):
    return np.array([np.vdot(f, np.roll(g, -k)) for k in range(len(f))])


def close(actual, wanted):
    assert_allclose(actual, wanted, atol=1e-9)


def test_eight_point_example_and_its_inverse():
    values = [1, 2, 1, 0, -1, 0, -1, 3]
    half = np.array([5, 5.53553 - 1.29289j, 1j, -1.53553 + 2.70711j, -5])
    assert_allclose(dft(values), [*half, *half[3:0:-1].conj()], atol=1e-5)
    assert_allclose(dsp.transform(Signal(values)).inverse().values, values, atol=1e-15)


def test_eight_point_patterns():
    close(dft([1, 0] * 4), [4, 0, 0, 0, 4, 0, 0, 0])
    close(dft([1, 1, 0, 0] * 2), [4, 0, 2 - 2j, 0, 0, 0, 2 + 2j, 0])


def test_38_samples_of_a_sine():
    result = dsp.transform(waves.Formula("sin(2.5*t)").sample(0.2, 38))
    values = result.values()
    assert values[3] == pytest.approx(1.35678 - 18.85947j, abs=1e-5)
    assert 2 * np.pi * result.frequencies()[3] == pytest.approx(2.480, abs=5e-4)
    assert np.pi * result.spacing == pytest.approx(0.413, abs=5e-4)
    assert np.abs(values.real).max() / np.abs(values.imag).max() == pytest.approx(0.072, abs=5e-4)


@pytest.mark.parametrize("cycles", [10, 30])
def test_burst_has_an_imaginary_continuous_transform(cycles):
    step = 0.8 * np.pi / 200
    signal = waves.Burst(2.5 / (2 * np.pi), cycles=cycles).sample(step, 12_000, start=-6000 * step)
    result = dsp.transform(signal)
    values, omega = result.values("centred", "continuous"), 2 * np.pi * result.frequencies("centred")

    def at(w):
        return values[np.argmin(np.abs(omega - w))]

    assert np.abs(values.real).max() < 1e-9
    assert at(2.5).imag == pytest.approx(-0.4 * np.pi * cycles)
    assert at(-2.5).imag == pytest.approx(0.4 * np.pi * cycles)
    assert abs(at(2.5 + 2.5 / cycles)) < 1e-9


def test_gaussian_is_its_own_continuous_transform():
    values = dsp.transform(waves.Formula("exp(-pi*t^2)").sample(1 / 8, 64, -4)).values(scaling="continuous")
    assert_allclose(values[[0, 4, 8]], [1, 0.455938, 0.043214], atol=1e-6)
    assert np.abs(values.imag).max() < 1e-14


@given(sequences(), st.sampled_from(["none", "x2", "x1.3"]))
def test_every_scaling_matches_a_direct_sum(values, pad):
    signal = Signal(values, 0.25, start=0.37)
    result = dsp.transform(signal, pad=pad)
    for order in ("natural", "centred"):
        kernel = np.exp(-2j * np.pi * np.outer(result.frequencies(order), signal.times - 0.37))
        delay = np.exp(-2j * np.pi * result.frequencies(order) * 0.37)
        close(result.values(order), kernel @ values)
        close(result.values(order, "unitary"), kernel @ values / np.sqrt(result.length))
        close(result.values(order, "continuous"), 0.25 * delay * (kernel @ values))


def test_amplitude_scaling_reads_amplitudes_at_dc_and_nyquist_too():
    k = np.arange(16)
    values = dsp.transform(Signal(2 + 3 * np.cos(np.pi * k / 4) + 5 * (-1.0) ** k)).values(
        scaling="amplitude"
    )
    close(values[[0, 2, 8, 14]], [2, 3, 5, 3])


def test_frequency_orders():
    close(dsp.frequencies(4, 0.5), [0, 0.5, -1, -0.5])
    close(dsp.frequencies(5, 0.2, "centred"), [-2, -1, 0, 1, 2])


@given(sequences())
def test_round_trip_sum_and_parseval(values):
    transformed = dft(values)
    back = dsp.inverse_transform(np.fft.fftshift(transformed), order="centred")
    close(back.values, values)
    assert back.is_complex == np.iscomplexobj(values)
    close(transformed[0], values.sum())
    close(np.sum(np.abs(transformed) ** 2) / len(values), np.sum(np.abs(values) ** 2))


@given(sequences())
def test_symmetries(values):
    real, mirrored = values.real, np.roll(values.real[::-1], 1)
    even, odd = dft(real + mirrored), dft(real - mirrored)
    close(even.imag, 0)
    close(even, np.roll(even[::-1], 1))
    close(dft(1j * (real + mirrored)).real, 0)
    close(odd.real, 0)
    close(odd, -np.roll(odd[::-1], 1))


@given(sequences(count=2))
def test_convolution_and_correlation_theorems(pair):
    f, g = pair
    big_f, big_g, size = dft(f), dft(g), len(f)
    close(dft(convolve(f, g)), big_f * big_g)
    close(dft(f * g), convolve(big_f, big_g) / size)
    close(dft(correlate(f, g)), big_f.conj() * big_g)
    close(dft(f.conj() * g), correlate(big_f, big_g) / size)


@given(sequences(), st.integers(-9, 9))
def test_shift_stretch_difference_and_running_sum(values, shift):
    turn = np.exp(-2j * np.pi * np.arange(len(values)) / len(values))
    close(dft(np.roll(values, shift)), dft(values) * turn**shift)
    close(dft(np.kron(values, [1, 0])), np.tile(dft(values), 2))
    close(dft(values - np.roll(values, 1)), dft(values) * (1 - turn))
    close((dft(np.cumsum(values - values.mean())) * (1 - turn))[1:], dft(values)[1:])


def test_phase_is_hidden_in_empty_bins():
    signal = waves.Cosine(200, phase=np.radians(30)).sample(0.001, 1000)
    phase = visible_phase(dsp.transform(signal).values())
    assert np.flatnonzero(np.isfinite(phase)).tolist() == [200, 800]
    assert np.degrees(phase[200]) == pytest.approx(30)


def test_phase_of_a_flat_spectrum_is_all_shown():
    assert np.isfinite(visible_phase(dft([0, 1, 0, 0, 0]))).all()


@pytest.mark.parametrize(
    ("pad", "length"),
    [("none", 1001), ("x4", 4004), ("x1.5", 1502), ("pow2", 1024), ("fast", 1024), (1100, 1100)],
)
def test_padded_length(pad, length):
    assert dsp.padded_length(1001, pad) == length


def test_a_million_and_one_points_pad_to_two_to_the_twenty():
    assert dsp.padded_length(1_000_001, "pow2") - 1_000_001 == 48_575


@pytest.mark.parametrize(
    ("pad", "cause"), [(10, "shorter"), ("x0.5", "Unknown"), ("x1e12", "limit"), ("y", "Unknown")]
)
def test_bad_padding_is_refused(pad, cause):
    with pytest.raises(ValueError, match=cause):
        dsp.padded_length(100, pad)


def test_gaps_and_overflow_are_refused():
    with pytest.raises(ValueError, match="1 are missing or infinite"):
        dsp.transform(Signal([1, np.inf, 2]))
    with pytest.raises(ValueError, match="too large"):
        dsp.spectrum(Signal([1e200, -1e200, 3e200, 0]))


def test_fftw_gives_the_same_line_when_installed():
    pytest.importorskip("pyfftw", reason="needs the extra fftw")
    script = (
        "import sys, numpy, dsp, dsp.fftw; assert dsp.fftw.use_if_installed(); n = 2**18\n"
        "for size in (n, 64):\n"
        "    bins = dsp.transform(dsp.Signal(numpy.cos(14 * numpy.pi * numpy.arange(size) / size))).stored\n"
        "    assert abs(bins[7] - size / 2) < 1e-6 and abs(bins).sum() < size / 2 + 1e-5\n"
        "assert 'pyfftw' in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
