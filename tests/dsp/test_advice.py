import numpy as np
import pytest

import dsp
from dsp.waves import Burst, DampedSine, Formula, Noise, Sine, Square

PLAIN = {"window": "rectangular"}
TONE = Sine(20.4) + Noise(0.01)


def sampled(wave, change=lambda values: values):
    signal = wave.sample(0.001, 1000)
    return signal.with_values(change(signal.values))


def with_gap(values):
    return np.where(np.arange(1000) // 5 == 90, np.nan, values)


@pytest.mark.parametrize(
    ("code", "signal", "options"),
    [
        ("offset", sampled(TONE + Formula("5")), {"detrend": "none"}),
        ("drift", sampled(TONE + Formula("9*t")), {}),
        ("leakage", sampled(TONE), PLAIN),
        ("transient", sampled(DampedSine(100, decay=0.05) + Noise(0.001)), {}),
        ("clipping", sampled(TONE, lambda values: values.clip(-0.9, 0.9)), {}),
        ("clipping", sampled(TONE, lambda values: np.round(150 * values).clip(-128, 127)), {}),
        ("few-cycles", sampled(Sine(2.2) + Noise(0.01)), {}),
        ("close-peaks", sampled(Sine(100) + Sine(102.6) + Noise(0.01)), {}),
        ("gaps", sampled(TONE, with_gap), {}),
        ("near-nyquist", sampled(TONE + Sine(480, 0.5)), {}),
    ],
)
def test_a_rule_speaks(code, signal, options):
    assert [advice.code for advice in dsp.advise(signal, **options)] == [code]


@pytest.mark.parametrize(
    ("signal", "options"),
    [
        pytest.param(sampled(TONE + Formula("5")), {}, id="offset removed"),
        pytest.param(sampled(TONE + Formula("9*t")), {"detrend": "linear"}, id="drift removed"),
        pytest.param(sampled(TONE + Formula("0.3*t")), {}, id="small drift"),
        pytest.param(sampled(Sine(20) + Noise(0.01)), PLAIN, id="whole cycles"),
        pytest.param(
            sampled(DampedSine(100, decay=0.05) + Noise(0.001)), PLAIN, id="ringing without a window"
        ),
        pytest.param(sampled(Sine(5.2), lambda values: np.round(100 * values)), {}, id="rounded crests"),
        pytest.param(sampled(Square(10)), {}, id="square wave"),
        pytest.param(sampled(Burst(50, centre=0.5), np.abs), {}, id="resting at zero"),
        pytest.param(sampled(Sine(4.2) + Noise(0.01)), {}, id="enough cycles"),
        pytest.param(sampled(Sine(100) + Sine(110) + Noise(0.01)), {}, id="well resolved"),
        pytest.param(sampled(Noise(1)), PLAIN, id="white noise"),
        pytest.param(sampled(TONE + Sine(400, 0.5)), {}, id="well below Nyquist"),
    ],
)
def test_the_rules_stay_silent(signal, options):
    assert dsp.advise(signal, **options) == ()


def test_aliasing_is_only_suspected():
    (advice,) = dsp.advise(sampled(Sine(480)))
    assert "may have" in advice.text
    assert "cannot prove" in advice.text
