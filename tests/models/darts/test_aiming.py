import numpy as np
import pytest

from mhwidgets.models import darts


@pytest.mark.parametrize(
    ("sigma", "double_20", "aim", "points"),
    [
        (5, 0.5763, (0, 103), 43.0),
        (16, 0.1771, (-2, 106), 20.7),
        (17, 0.1628, (-35, -100), 19.7),
        (26.9, 0.0789, (-41, -98), 15.3),
        (64.6, 0.0155, (-31, -13), 12.2),
    ],
)
def test_the_table_of_lesson_6(sigma, double_20, aim, points):
    x, y, expected = darts.best_aim(sigma)
    assert (x, y) == pytest.approx(aim, abs=0.6)
    assert expected == pytest.approx(points, abs=0.05)
    assert darts.chances((0, 166), sigma)["D20"] == pytest.approx(double_20, abs=5e-5)


def test_the_best_aim_switches_once_from_treble_20_to_treble_19():
    beds = [darts.bed(*darts.best_aim(sigma)[:2]) for sigma in np.linspace(16, 17, 21)]
    assert beds == sorted(beds, reverse=True)
    assert (beds[0], beds[-1]) == ("T20", "T19")


@pytest.mark.parametrize("sigma", [1e-9, 0.01, 0.5, 1])
def test_a_perfect_player_aims_at_the_middle_of_treble_20(sigma):
    assert darts.best_aim(sigma) == pytest.approx((0, 103, 60), abs=0.1)


@pytest.mark.parametrize("sigma", [2e3, 1e5, 1e9])
def test_a_hopeless_player_aims_at_the_centre_of_mass_of_the_points(sigma):
    axis = np.linspace(-170, 170, 681)
    points = darts.score(axis, axis[:, None])
    centre = np.array([points.sum(axis=0) @ axis, points.sum(axis=1) @ axis]) / points.sum()
    x, y, expected = darts.best_aim(sigma)
    assert (x, y) == pytest.approx(centre, abs=0.3)
    assert expected == pytest.approx(12.82 * 170**2 / (2 * sigma**2), rel=0.005, abs=0)


def test_a_bias_is_aimed_off():
    x, y, expected = darts.best_aim(20)
    assert darts.best_aim(20, bias=(300, -7)) == pytest.approx((x - 300, y + 7, expected))


@pytest.mark.parametrize(("sigma", "rho"), [(8, 0), (45, 0), ((10, 40), 0), ((25, 15), -0.7)])
def test_the_map_agrees_with_quadrature_and_never_beats_the_best_aim(sigma, rho):
    player = {"bias": (6, -11), "rho": rho}
    x, y, values = darts.score_map(sigma, **player)
    for i, j in [(90, 90), (146, 87), (45, 68), (0, 180), (100, 175)]:
        exact = darts.expected_score((x[j], y[i]), sigma, **player)
        assert values[i, j] == pytest.approx(exact, abs=0.1)
    assert values.max() == pytest.approx(darts.best_aim(sigma, **player).expected_score, rel=0.01)


@pytest.mark.parametrize("sigma", [1e-6, 1, 1e6])
def test_the_map_stays_within_the_possible_scores(sigma):
    values = darts.score_map(sigma).values
    assert 0 <= values.min() <= values.max() <= 60
    assert values.max() == pytest.approx(darts.best_aim(sigma).expected_score, rel=0.01, abs=0)
