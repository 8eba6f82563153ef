"""The Scene, its packed form and its still."""

import io
import json

import numpy as np
import pytest
from matplotlib.ticker import MaxNLocator

from mhwidgets.views.layers import Curve, Field, Histogram, Labels, Points
from mhwidgets.views.pack import Packer
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.still.with_matplotlib import draw
from mhwidgets.views.timing import Words, between, current, upto


def scene_of(*layers, x=(0, 1), frames=0, text=""):
    panel = Panel(Axis(*x, text), Axis(0, 1, text), layers, title=text, equal=np.False_)
    return Scene([[panel]], description=text, frames=frames, summary=text)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (upto(), [[], [0], [0, 1]]),
        (upto(2, lead=1, last=3), [[0], [0, 1, 2], [2, 3, 4]]),
        (upto(2, skip=3), [[], [], [3]]),
        (upto(9), [[], [0, 1, 2, 3, 4], [0, 1, 2, 3, 4]]),
        (current(2), [[], [0, 1], [2, 3]]),
        (between(1, [0, 4, 2]), [[], [1, 2, 3], [1]]),
    ],
)
def test_rows(rows, expected):
    assert [list(range(5))[rows.at(frame, 5)] for frame in range(3)] == expected


def test_words_line_up_with_the_last_frame():
    words = Words(["{name} {x:.1f}", "{x:+.0f}"], [0, 1], x=[0.25, 3], name="{x}")
    assert [words.at(frame, 2) for frame in range(3)] == ["", "{x} 0.2", "+3"]


def test_ticks_tell_close_values_apart():
    assert [label for _, label in Axis(-0.2, 0.3).marks()][:3] == ["−0.2", "−0.1", "0"]
    labels = [label for _, label in Axis(1e6, 1e6 + 0.01).marks()]
    assert len(set(labels)) == len(labels) > 2
    assert [label for _, label in Axis(1e-5, 0.01, log=True).marks()][:2] == ["1e−5", "0.0001"]


def test_linear_ticks_are_matplotlibs():
    rng = np.random.default_rng(0)
    ends = np.sort(rng.normal(size=(300, 2)) * 10 ** rng.uniform(-9, 9, (300, 1))).tolist()
    for low, high in [*ends, (0, 6), (0, 0.6), (-3, 3), (0, 30), (0.2, 0.9), (0.5, 1.5), (0, 1)]:
        for whole in False, True:
            theirs = MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
            slack = 1e-9 * (high - low)
            theirs = theirs[(low - slack <= theirs) & (theirs <= high + slack)]
            ours = [place for place, _ in Axis(low, high, whole=whole).marks()]
            assert ours == pytest.approx(theirs, rel=0, abs=slack), (low, high)


@pytest.mark.parametrize(
    ("low", "high", "places"),
    [
        (0.001, 1, [0.001, 0.01, 0.1, 1]),
        (0.4, 20, [0.5, 1, 2, 5, 10, 20]),
        (1.5, 4, [2, 3, 4]),
        (1e-9, 1e9, [1e-8, 1e-6, 1e-4, 0.01, 1, 100, 1e4, 1e6, 1e8]),
        (1.1, 1.35, [1.1, 1.15, 1.2, 1.25, 1.3, 1.35]),
    ],
)
def test_log_ticks(low, high, places):
    assert [place for place, _ in Axis(low, high, log=True).marks()] == pytest.approx(places)


@pytest.mark.parametrize(("low", "kind"), [(0, "f"), (1e6, "d")])
def test_packing_keeps_the_precision_that_the_axis_needs(low, kind):
    x, packer = low + np.array([0.001, 0.5, np.nan]), Packer()
    packed = packer.scene(scene_of(Curve(x, 0.5), Points(x, 0.5), x=(low, low + 1)))
    json.dumps(packed, allow_nan=False)
    first, second = (layer["x"] for layer in packed["panels"][0]["layers"])
    assert first == second
    assert first["array"] == kind
    stored = np.frombuffer(packer.buffer(), kind, 3, first["offset"])
    assert stored == pytest.approx(x, abs=1e-6, rel=0, nan_ok=True)


@pytest.mark.parametrize("different", [3, 256, 257])
def test_a_column_of_few_values_takes_a_byte_a_row(different):
    y, packer = np.tile([0.5, np.nan], 2000), Packer()
    y[2:different] = np.arange(2, different)
    column = packer.scene(scene_of(Points(0, y)))["panels"][0]["layers"][0]["y"]

    def read(part):
        return np.frombuffer(packer.buffer(), part["array"], part["length"], part["offset"])

    found = read(column["table"])[read(column["index"])] if different <= 256 else read(column)
    np.testing.assert_array_equal(found, y)


def test_a_histogram_counts_the_draws_outside_it():
    figure = draw(scene_of(Histogram([0.1, 0.2, 0.7, 9], 0, 1, 2)))
    heights = [path.vertices[:, 1].max() for path in figure.axes[0].collections[0].get_paths()]
    assert heights == [1, 0.5]


def test_a_field_is_clear_at_nan():
    assert Field([[0, 5], [10, np.nan]], (0, 1, 0, 1)).levels().tolist() == [[[1, 128], [255, 0]]]


def test_dollars_and_markup_stay_text_in_a_still():
    text = r"$\nonsense{$ <b> &"
    figure = draw(scene_of(Labels(0.5, 0.5, [text], label=text), text=text))
    figure.savefig(svg := io.StringIO(), format="svg")
    assert svg.getvalue().count("nonsense") == 6
