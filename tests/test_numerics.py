import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invlib._core import special
from invlib._core.rows import Rows
from invlib._core.search import highest, root

mp = mpmath.mp.clone()
mp.dps = 150
sizes = st.builds(lambda sign, power: sign * 10**power, st.sampled_from([-1, 0, 1]), st.floats(-12, 2))
NEAR_ZERO = mp.mpf("1e-40")


@pytest.mark.parametrize(
    ("kernel", "definition"),
    [
        (special.exprel, lambda z: mp.expm1(z) / z),
        (special.exprel2, lambda z: (mp.expm1(z) - z) / z**2),
        (special.exprel3, lambda z: (mp.expm1(z) - z - z**2 / 2) / z**3),
        (special.logrel, lambda z: mp.log1p(z) / z),
        (special.logrel2, lambda z: (z - mp.log1p(z)) / z**2),
    ],
)
def test_kernels_keep_their_digits(kernel, definition):
    z = np.r_[0, np.geomspace(1e-14, 300, 120), -np.geomspace(1e-14, 0.9, 100)]
    assert kernel(z) == pytest.approx([float(definition(v + NEAR_ZERO)) for v in z], rel=1e-12)
    assert kernel(0.0) == kernel(z)[0]


@given(sizes, sizes)
def test_triangle_kernel_keeps_its_digits(y, apart):
    a, b = y + NEAR_ZERO, y + apart + 2 * NEAR_ZERO
    exact = (mp.expm1(a) / a - mp.expm1(b) / b) / (a - b)
    assert special.exp_triangle(y, y + apart) == pytest.approx(float(exact), rel=1e-12)


@pytest.mark.parametrize("with_slope", [True, False])
def test_root_stays_in_its_bracket_where_newton_alone_would_diverge(with_slope):
    def f(x, t):
        return np.arctan(t - x.zero), 1 / (1 + (t - x.zero) ** 2) if with_slope else None

    found = root(f, Rows(zero=np.array([-30, -7.5, 0.1, 9, 30])), -20.0, 20.0, 3.0)
    assert found == pytest.approx([-20, -7.5, 0.1, 9, 20], abs=1e-9)


def test_highest_finds_the_peak_that_the_grid_ranks_second():
    def two_peaks(x, t):
        return np.maximum(1 - (t - 0.2) ** 2, 1.01 - 30 * (t - x.at) ** 2)

    at = np.array([0.74, 0.999, 1.01])
    with np.errstate(all="ignore"):
        best, _ = highest(two_peaks, Rows(at=at), np.linspace(0, 1, 11)[:, None] + 0 * at)
    assert best == pytest.approx([0.74, 0.999, 1.0], abs=1e-7)
