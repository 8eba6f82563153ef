import numpy as np
import pytest

from mhwidgets.models import darts

CLOCKWISE = [20, 1, 18, 4, 13, 6, 10, 15, 2, 17, 3, 19, 7, 16, 8, 11, 14, 9, 12, 5]


@pytest.mark.parametrize(
    ("x", "y", "bed", "points"),
    [
        (0, 0, "bull", 50),
        (6.35, 0, "bull", 50),
        (6.36, 0, "25", 25),
        (0, -15.9, "25", 25),
        (0, 16, "S20", 20),
        (0, 98.9, "S20", 20),
        (0, 99.1, "T20", 60),
        (0, 107, "T20", 60),
        (0, 107.1, "S20", 20),
        (0, 161.9, "S20", 20),
        (0, 162.1, "D20", 40),
        (0, 170, "D20", 40),
        (0, 170.1, "miss", 0),
        (103, 0, "T6", 18),
        (-166, 0, "D11", 22),
        (-0.0, -50, "S3", 3),
        (np.inf, 0, "miss", 0),
    ],
)
def test_known_points(x, y, bed, points):
    assert (darts.bed(x, y), darts.score(x, y)) == (bed, points)
    assert type(darts.score(x, y)) is int


@pytest.mark.parametrize("offset", [-8.99, 0, 8.99])
def test_the_numbers_go_clockwise_from_the_top(offset):
    bearing = np.radians(18 * np.arange(20) + offset)
    assert darts.score(60 * np.sin(bearing), 60 * np.cos(bearing)).tolist() == CLOCKWISE


def test_uniform_throws_average_12_82():
    axis = np.linspace(-170, 170, 1000)
    on_board = np.hypot(axis, axis[:, None]) <= 170
    assert darts.score(axis, axis[:, None])[on_board].mean() == pytest.approx(12.82, abs=0.01)


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        (np.nan, 0, "x .* missing"),
        (0, None, "y .* missing"),
        ("top", 0, "x must be a number"),
        ([0, 1], [0, 1, 2], "one y for each x"),
    ],
)
def test_bad_positions(x, y, words):
    with pytest.raises(ValueError, match=words):
        darts.score(x, y)
