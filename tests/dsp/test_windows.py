import pytest
import scipy.signal
from numpy.testing import assert_allclose

from dsp import Window
from dsp.windows import TITLES


@pytest.mark.parametrize(
    ("name", "gain", "bandwidth", "scalloping", "side_lobe"),
    [
        ("rectangular", 1, 1, 3.92, -13.3),
        ("hann", 0.5, 1.5, 1.42, -31.5),
        ("hamming", 0.54, 1.363, 1.75, -42.7),
        ("blackman", 0.42, 1.727, 1.10, -58.1),
        ("blackmanharris", 0.359, 2.004, 0.83, -92.0),
        ("flattop", 0.216, 3.770, 0.01, -93.0),
        ("bartlett", 0.5, 1.333, 1.82, -26.5),
    ],
)
def test_published_figures(name, gain, bandwidth, scalloping, side_lobe):
    figures = Window(name).figures()
    assert figures.coherent_gain == pytest.approx(gain, abs=5e-4)
    assert figures.noise_bandwidth == pytest.approx(bandwidth, abs=5e-4)
    assert figures.scalloping_db == pytest.approx(scalloping, abs=5e-3)
    assert figures.side_lobe_db == pytest.approx(side_lobe, abs=0.06)


@pytest.mark.parametrize("name", TITLES)
def test_shapes_agree_with_an_independent_library(name):
    for size in (1, 2, 3, 8, 9, 1000):
        for symmetric in (False, True):
            sigma = 0.4 * (size - symmetric) / 2
            theirs = {
                "rectangular": "boxcar",
                "kaiser": ("kaiser", 8.6),
                "tukey": ("tukey", 0.5),
                "gaussian": ("gaussian", sigma),
            }
            wanted = scipy.signal.get_window(theirs.get(name, name), size, fftbins=not symmetric)
            assert_allclose(Window(name, symmetric=symmetric).weights(size), wanted, atol=1e-13)


def test_parsing():
    assert Window.parse("Kaiser:5") == Window("kaiser", 5)
    assert Window.parse("blackman-harris") == Window("blackmanharris")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hahn", "Unknown"),
        ("hann:2", "no parameter"),
        ("tukey:3", "0 to 1"),
        ("kaiser:x", "number"),
        ("kaiser:nan", "not nan"),
    ],
)
def test_bad_windows(text, cause):
    with pytest.raises(ValueError, match=cause):
        Window.parse(text)
