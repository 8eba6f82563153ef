"""GibbsExplorer, without a browser."""

import numpy as np
import pytest
from scipy import stats

import mhwidgets as mh
from mhwidgets.explorers.gibbs.explorer import normal_conditionals
from mhwidgets.explorers.gibbs.scene import exact_autocorrelation
from mhwidgets.views.timing import entry, text_at

# Two unlike variables, so that a swapped axis shows: a ~ N(0, 1), and b | a ~ N(10 + 3a, 4).
OWN = {
    "a": lambda state, rng: rng.normal(3 * (state["b"] - 10) / 13, (4 / 13) ** 0.5),
    "b": lambda state, rng: rng.normal(10 + 3 * state["a"], 2),
}


def log_own(x):
    return -(x[0] ** 2) / 2 - (x[1] - 10 - 3 * x[0]) ** 2 / 8


def caption(explorer, frame):
    return text_at(explorer.scene.caption, frame, explorer.scene.frames)


def conditional_shown(explorer, frame, moved):
    """The curve's places along the line, its heights above it, and where the line lies."""
    scene, outlines = explorer.scene, []
    for curve in (layer for layer in scene.panels[0].layers if layer.label == "Conditional"):
        columns = np.array(curve.columns())
        if curve.move:
            dx, dy, sx, sy = (entry(v, frame, scene.frames) for v in vars(curve.move).values())
            outlines.append([[dx], [dy]] + [[sx], [sy]] * columns)
        else:
            outlines.append(columns[:, curve.rows.at(frame, columns.shape[1])])
    (outline,) = (each for each in outlines if not np.isnan(each).any(axis=0).all())
    line = outline[1 - moved, 0]
    return outline[moved], np.abs(outline[1 - moved] - line), line


@pytest.mark.parametrize("options", [{}, {"scan": "random", "rho": -0.5}, {"conditionals": OWN}])
def test_code_reproduces_the_half_steps(options):
    explorer, names = mh.GibbsExplorer(n=50, **options), {}
    exec(explorer.code(), names)
    assert np.array_equal(names["run"].half_steps, explorer.run.half_steps)


@pytest.mark.parametrize("scan", ["systematic", "random"])
@pytest.mark.parametrize("own", [False, True])
def test_the_curve_is_the_conditional_of_that_half_step(own, scan):
    model = {"conditionals": OWN, "target": log_own, "start": (0, 9)} if own else {"rho": -0.6}
    explorer = mh.GibbsExplorer(scan=scan, n=6, **model)
    states = explorer.run.half_steps.reshape(-1, 2)
    for frame, moved in enumerate(explorer.run.updated.ravel(), start=1):
        held = states[frame - 1, 1 - moved]
        mean, sd = -0.6 * held, 0.8
        if own:
            mean, sd = (10 + 3 * held, 2) if moved else (3 * (held - 10) / 13, (4 / 13) ** 0.5)
        places, heights, line = conditional_shown(explorer, frame, moved)
        exact = stats.norm(mean, sd).pdf(places)
        assert line == pytest.approx(held)
        assert (heights / heights.max())[1:-1] == pytest.approx((exact / exact.max())[1:-1])


@pytest.mark.parametrize("b", [0.0001, 0.01, 0.03])
def test_the_curve_keeps_its_shape_at_the_edge_of_the_support(b):
    conditionals = {
        "a": lambda state, rng: rng.normal(),
        "b": lambda state, rng: rng.exponential(),
    }
    target = mh.Target(
        lambda x: np.where(x[..., 1] > 0, -(x[..., 0] ** 2) / 2 - x[..., 1], -np.inf),
        limits=[(-4, 4), (-1, 7)],
        vectorized=True,
    )
    explorer = mh.GibbsExplorer(conditionals=conditionals, target=target, start=(0, b), n=1)
    places, heights, _ = conditional_shown(explorer, 1, 0)
    assert (heights / heights.max())[1:-1] == pytest.approx(np.exp(-(places[1:-1] ** 2) / 2))


def test_a_half_step_is_put_into_words():
    explorer = mh.GibbsExplorer(rho=0.8, start=(-2.5, 2.5), n=5)
    x1, x2 = explorer.run.draws[0, 0]
    assert "hold x₂ = 2.50, and draw x₁ from" in caption(explorer, 1)
    assert f"N(2.00, 0.36).\nx₁ moves from −2.50 to {x1:.2f}" in caption(explorer, 1)
    assert f"x₂ moves from 2.50 to {x2:.2f}" in caption(explorer, 2)


def test_a_metropolis_update_says_whether_it_moved():
    walk = mh.metropolis_step(lambda b, state: log_own([state["a"], b]), step=5)
    explorer = mh.GibbsExplorer(conditionals=OWN | {"b": walk}, start={"b": 9, "a": 0}, n=30)
    said = ["Accepted" in caption(explorer, frame) for frame in range(2, 61, 2)]
    assert said == explorer.run.accepted[0].tolist()
    assert 0 < sum(said) < 30


@pytest.mark.parametrize("random", [False, True])
def test_the_exact_autocorrelation_is_that_of_the_sampler(random):
    scan = "random" if random else "systematic"
    x = mh.gibbs(normal_conditionals(-0.7), {"x1": 0, "x2": 0}, 20_000, 1, scan=scan)["x1"][0]
    for lag in (1, 3):
        products = x[:-lag] * x[lag:]
        right, wrong = (exact_autocorrelation(-0.7, lag, kind) for kind in (random, not random))
        assert abs(products.mean() - right) < 4 * mh.mcse(products) < abs(products.mean() - wrong)


def test_the_axes_hold_still_under_the_slider_and_a_click():
    explorer = mh.GibbsExplorer(n=20)
    explorer.rho = -0.999
    explorer.player.picked = {"name": "start", "x": 3.9, "y": -1.0}
    plane = explorer.scene.panels[0]
    assert (plane.x.low, plane.x.high, plane.y.low, plane.y.high) == (-4, 4, -4, 4)
    assert explorer.run.starts.tolist() == [[3.9, -1.0]]
    assert explorer.controls["rho"].value == -0.999


def test_a_whole_number_can_be_used_as_an_index():
    means = [-1.0, 1.0]
    conditionals = {
        "x": lambda state, rng: rng.normal(means[state["k"]]),
        "k": lambda state, rng: int(rng.random() < 1 / (1 + np.exp(-2 * state["x"]))),
    }
    explorer = mh.GibbsExplorer(conditionals, {"x": 0.5, "k": 0}, n=50)
    assert set(explorer.run["k"][0]) == {0, 1}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rho": 1}, "strictly between"),
        ({"scan": "sideways"}, "'systematic', 'random'"),
        ({"start": "1"}, "needs 2 numbers"),
        ({"n": 10**6}, "50,000"),
        ({"target": "banana"}, "needs its conditionals"),
        ({"conditionals": {"a": OWN["a"]}}, "two functions"),
        ({"conditionals": OWN, "start": {"a": 0, "c": 1}}, "one for 'b'"),
        ({"conditionals": OWN | {"b": lambda state, rng: None}}, "`return` missing"),
        ({"conditionals": OWN, "target": lambda x: 0 if x[1] < -50 else -np.inf}, "in that order"),
    ],
)
def test_bad_input_is_named_and_the_picture_stays(changes, words):
    explorer = mh.GibbsExplorer(n=10)
    before = explorer.scene
    with pytest.raises(ValueError, match=words):
        explorer.update(**changes)
    assert explorer.scene is before


def test_one_sweep_has_no_autocorrelation():
    assert "at least 4 draws" in mh.GibbsExplorer(n=1).scene.summary


def test_axes_that_come_from_the_draws_follow_a_longer_run_and_a_typed_start():
    conditionals = {
        "a": lambda state, rng: rng.normal(state["b"] / 2),
        "b": lambda state, rng: rng.normal(state["a"] / 2),
    }
    explorer = mh.GibbsExplorer(conditionals=conditionals, start=(1000, 1000), n=1)
    explorer.update(start=(1, 1), n=1000)
    axis, draws = explorer.scene.panels[0].x, explorer.run["a"]
    assert ((axis.low < draws) & (draws < axis.high)).mean() > 0.99
    assert axis.high < 10
    explorer.seed = 2
    assert explorer.scene.panels[0].x.high == axis.high
