"""The still from Pillow is the Figure from matplotlib, and no numbers can break it."""

import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image
from scipy.ndimage import gaussian_filter

from mhwidgets.views import still
from mhwidgets.views.layers import (
    Arrows,
    Band,
    Bars,
    Curve,
    Field,
    Histogram,
    Labels,
    Points,
    Shapes,
    hline,
)
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.still import lettering, with_matplotlib, with_pillow

RNG = np.random.default_rng(0)
X = np.linspace(1, 9, 200)
WAVE = np.where(abs(X - 6) < 0.5, np.nan, 4 + X / 3 + 2 * np.sin(X))
LONG = np.linspace(1, 9, 20_000)
LAYERS = {
    "curve": Curve(X, WAVE),
    "dashes": Curve([-1e9, 3, 8, 8], [2, 2, 7, np.inf], dash=True),
    "trace": Curve(LONG, 5 + np.sin(LONG) + RNG.uniform(-1, 1, 20_000), width=1),
    "filled": Curve([2, 5, 8], [2, 7, 3], fill=0.4),
    "level": hline(3, width=3),
    "band": Band(X, 2, WAVE, alpha=0.6),
    "crowd": Points(*RNG.normal(4, 0.7, (2, 3000)), alpha=0.15),
    **{
        marker: Points([2, 5, 9.99], [2, 7, 4], size=[6, 9, 12], marker=marker)
        for marker in ("dot", "ring", "cross", "plus", "diamond")
    },
    "arrows": Arrows([2, 8], [2, 3], [5, 6], [7, 2], width=3),
    "bars": Bars([2, 4, 6], [3, np.nan, 8], base=2, horizontal=True),
    "histogram": Histogram(RNG.normal(4, 0.05, 500), 3.8, 4.2, 4),
    "shapes": Shapes([[(2, 2), (6, 3), (3, 8)]], color="extra", edge="target", width=2),
    "field": Field([[0, 1, 2], [3, np.nan, 5]], (2, 8, 3, 9), colormap="viridis", smooth=False),
    "fade": Field(np.outer(X, X[::-1]), (2, 12, 3, 9), alpha=0.7),
}


def scene_of(layer, axis):
    return Scene([[Panel(axis, axis, [layer], bare=True)]], description="", heights=[300])


def apart(one, other):
    """The share of their ink that differs, once both are blurred by a few pixels."""
    one, other = (gaussian_filter(255.0 - np.asarray(each), (3, 3, 0)) for each in (one, other))
    return np.abs(one - other).sum() / (one + other).sum()


def from_figure(scene):
    return Image.open(io.BytesIO(with_matplotlib.draw(scene)._repr_png_())).convert("RGB")


@pytest.mark.parametrize(("name", "log"), [*((name, False) for name in LAYERS), ("curve", True)])
def test_both_draw_the_same(name, log):
    scene = scene_of(LAYERS[name], Axis(1, 10, log=log))
    ours, theirs = with_pillow.draw(scene), from_figure(scene)
    assert apart(ours, theirs) < 0.15
    assert apart(ours.transpose(Image.Transpose.FLIP_TOP_BOTTOM), theirs) > 0.2


@pytest.mark.parametrize(("align", "share"), [("left", 0), ("center", 0.5), ("right", 1)])
def test_a_label_stands_at_its_point(align, share):
    def ink(layer):
        picture = with_pillow.draw(scene_of(layer, Axis(1, 10)))
        return np.nonzero(np.asarray(picture.convert("L")) < 200)

    down, across = ink(Labels(3, 7, ["2020"], size=26, align=align))
    found = (down.min() + down.max()) / 2, across.min() + share * np.ptp(across)
    assert found == pytest.approx(np.mean(ink(Points(3, 7)), axis=1), abs=3)


def test_the_frame_and_the_words_are_all_there():
    def picture(x="", y="", title="", label="", summary="", bare=False):
        layers = [Curve([], [], label=label or " ")]
        panel = Panel(Axis(0, 1, x), Axis(0, 1, y or " "), layers, title=title, bare=bare)
        return still.image(Scene([[panel]], description="", summary=summary)).tobytes()

    words = [picture(**{name: "$a <b>"}) for name in ("x", "y", "title", "label", "summary")]
    assert len({picture(), picture(bare=True), *words}) == 7


def test_matplotlib_stands_in_where_its_font_is_kept_elsewhere(monkeypatch):
    monkeypatch.setattr(lettering, "find_spec", lambda name: None)
    lettering._font.cache_clear()
    scene = scene_of(Labels(3, 3, ["π(x′)"]), Axis(1, 10))
    assert still.image(scene).tobytes() == from_figure(scene).tobytes()


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.integers(0, 6).flatmap(
        lambda n: arrays(float, (4, n), elements=st.floats(0, 9) | st.floats())
    ),
    st.sampled_from([Axis(0, 9), Axis(1e-9, 2e-9), Axis(1e-3, 1e6, log=True)]),
)
@pytest.mark.filterwarnings("error")
def test_any_numbers_leave_a_picture(columns, axis):
    a, b, c, d = columns
    layers = [
        Curve(a, b, fill=0.5),
        Curve(a, b, dash=True),
        Band(a, b, c),
        Points(a, b, size=c.clip(max=20)),
        Arrows(a, b, c, d, dash=True),
        Bars(a, b, base=c),
        Labels(a, b, ["x"], alpha=0.5),
        Shapes([np.c_[a, b]], edge="target"),
    ]
    scene = scene_of(layers[0], axis)
    scene = replace(scene, grid=[[replace(scene.panels[0], layers=layers, bare=False)]])
    assert with_pillow.draw(scene).size == (900, 356)
