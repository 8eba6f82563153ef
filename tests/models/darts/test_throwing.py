import numpy as np
import pytest
from scipy import integrate, stats

from mhwidgets.models import darts


def test_throws_have_the_stated_centre_and_scatter():
    landed = darts.throw((10, 100), (10, 30), 100_000, bias=(5, -8), rho=0.6, seed=1)
    assert landed.mean(axis=0) == pytest.approx([15, 92], abs=5 * 30 / 100_000**0.5)
    assert np.cov(landed.T) == pytest.approx(np.array([[100, 180], [180, 900]]), rel=0.03)


def test_more_throws_begin_with_the_fewer():
    fewer, more = (darts.throw((0, 0), 20, n, seed=3) for n in (10, 1e2))
    np.testing.assert_array_equal(fewer, more[:10])


@pytest.mark.parametrize(
    ("aim", "sigma", "rho"),
    [((0, 103), 25, 0), ((-40, -90), (10, 40), 0.7), ((3, 2), (2, 30), -0.95), ((0, 200), 300, 0)],
)
def test_quadrature_agrees_with_thrown_darts(aim, sigma, rho):
    n = 100_000
    x, y = darts.throw(aim, sigma, n, bias=(4, -3), rho=rho, seed=1).T
    hit = dict(zip(*np.unique(darts.bed(x, y), return_counts=True), strict=True))

    def lowest_tail(bias):
        chances = darts.chances(aim, sigma, bias=bias, rho=rho)
        counts = [hit.get(bed, 0) for bed in chances]
        binomial = stats.binom(n, list(chances.values()))
        return np.minimum(binomial.cdf(counts), binomial.sf(np.subtract(counts, 1))).min()

    assert lowest_tail((4, -3)) > 1e-7
    assert lowest_tail((4, -3 + np.max(sigma) / 2)) < 1e-7
    points = darts.score(x, y)
    exact = darts.expected_score(aim, sigma, bias=(4, -3), rho=rho)
    assert abs(points.mean() - exact) < 5 * points.std() / n**0.5


def test_quadrature_agrees_with_scipy_on_one_bed():
    normal = stats.multivariate_normal([10, 90], [[100, -120], [-120, 400]])
    exact, _ = integrate.dblquad(
        lambda r, a: r * normal.pdf([r * np.sin(a), r * np.cos(a)]),
        *np.radians([-9, 9]),
        99,
        107,
    )
    assert darts.chances((10, 90), (10, 20), rho=-0.6)["T20"] == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("sigma", [0.01, 5, 60, 1e4])
def test_the_bull_has_the_rayleigh_chance(sigma):
    chances = darts.chances((0, 0), sigma)
    assert chances["bull"] == pytest.approx(-np.expm1(-(6.35**2) / (2 * sigma**2)), rel=1e-9)
    assert sum(chances.values()) == pytest.approx(1)


def test_a_very_steady_hand_on_a_crossing_of_wires_shares_four_beds():
    aim = 107 * np.array([np.sin(np.radians(9)), np.cos(np.radians(9))])
    chances = darts.chances(aim, 1e-4)
    assert [chances[bed] for bed in ("T20", "S20", "T1", "S1")] == pytest.approx(
        [0.25] * 4, abs=1e-5
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sigma": 0}, "sigma must be greater than 0"),
        ({"sigma": (5, -1)}, "sigma must be greater than 0"),
        ({"sigma": np.nan}, "sigma must be a finite number"),
        ({"sigma": np.eye(2)}, "correlation as rho"),
        ({"rho": 1}, "along a line"),
        ({"rho": 2}, "rho must be from -1 to 1"),
        ({"aim": 103}, "aim must be a pair"),
        ({"bias": (0, None)}, "bias must be a finite number"),
        ({"n": 0}, "n must be from 1"),
        ({"n": 1e12}, "10,000,000"),
        ({"seed": -1}, "seed must be at least 0"),
    ],
)
def test_bad_arguments(change, words):
    with pytest.raises(ValueError, match=words):
        darts.throw(**{"aim": (0, 0), "sigma": 5, "n": 3} | change)
