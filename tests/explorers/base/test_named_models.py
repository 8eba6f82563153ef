"""A model with names and bounds, in each explorer that takes a target."""

import re
from importlib.resources import files

import numpy as np
import pytest

import mhwidgets as mh
from tests.harness import check_mean

DATA = np.loadtxt(str(files("mhwidgets.models") / "data/diabetes.csv"), delimiter=",", skiprows=1)
BMI, PROGRESSION = DATA[:, 2], DATA[:, -1]


def regression(p):
    miss = PROGRESSION - p["a"] - p["b"] * BMI
    return -len(miss) * np.log(p["sigma"]) - miss @ miss / (2 * p["sigma"] ** 2)


def small(p):
    return 2 * np.log(p["s"] - 1) - p["s"] - (p["m"] - 3) ** 2 / 2


DIABETES = mh.Target(regression, start={"a": 0, "b": 0, "sigma": 1}, bounds={"sigma": (0, None)})
SMALL = mh.Target(small, start={"m": 0, "s": 2}, bounds={"s": (1, None)}, limits=[(0, 6), (0, 9)])


def layer(explorer, label):
    layers = (each for panel in explorer.scene.panels for each in panel.layers)
    return next(each for each in layers if label in each.label)


def drawn(curve, step):
    """The points of a proposal's curve at a step, counted from 0."""
    x, y = np.asarray(curve.x), np.asarray(curve.y)
    if curve.move is None:
        rows = slice(curve.rows.starts[step + 1], curve.rows.ends[step + 1])
        return x[rows], y[rows]
    dx, dy, sx, sy = (each[step] if np.ndim(each) else each for each in vars(curve.move).values())
    return dx + sx * x, dy + sy * y


def test_the_diabetes_slope_from_a_distant_start():
    explorer = mh.MetropolisExplorer(DIABETES, adapt=2000)
    check_mean(explorer.run["b"], np.polyfit(BMI, PROGRESSION, 1)[0])
    panel = explorer.scene.panels[0]
    assert (panel.x.label, panel.y.label) == ("a", "b")
    assert 6 < panel.y.low < 9 < 11.5 < panel.y.high < 15
    assert "b = 10.2" in explorer.scene.summary or "b = 10.3" in explorer.scene.summary

    explorer.pair = "b", "sigma"
    b, sigma = (each[:65] for each in drawn(layer(explorer, "Learnt proposal"), 7))
    jumps = np.c_[b, np.log(sigma)] - [explorer.run["b"][0, 6], np.log(explorer.run["sigma"][0, 6])]
    precision = np.linalg.inv(explorer.run.tuned["covariance"][0, 1:, 1:])
    assert ((jumps @ precision) * jumps).sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("bounds", "unbounded", "jacobian"),
    [
        ((1, None), lambda x: np.log(x - 1), lambda x: x - 1),
        ((None, 4), lambda x: -np.log(4 - x), lambda x: 4 - x),
        ((1, 4), lambda x: np.log((x - 1) / (4 - x)), lambda x: (x - 1) * (4 - x)),
    ],
)
def test_the_proposal_and_the_arithmetic_are_true(bounds, unbounded, jacobian):
    target = mh.Target(lambda p: -((p["t"] - 2) ** 2), start={"t": 3}, bounds=bounds)
    explorer = mh.MetropolisExplorer(target, step=0.5, n=30)
    here, candidate = explorer.run["t"][0, 8], explorer.run.proposed[0, 9, 0]
    x, height = (each[1:-1] for each in drawn(layer(explorer, "Proposal"), 9))
    exact = np.exp(-2 * (unbounded(x) - unbounded(here)) ** 2) / jacobian(x)
    assert height / height.max() == pytest.approx(exact / exact.max(), abs=1e-6)
    factor = jacobian(candidate) / jacobian(here)
    assert f"Jacobian ratio is {factor:.3g}" in explorer.scene.caption.at(10, 30)
    heights = np.exp(target([candidate]) - target([here]))
    assert explorer.run.ratio[0, 9] == pytest.approx(heights * factor)


def test_a_start_by_name_typed_or_clicked():
    explorer = mh.MetropolisExplorer(SMALL, {"s": 0.5, "m": 2}, {"s": 3, "m": 1}, n=20)
    assert (explorer.step, explorer.controls["start"].value) == ((2, 0.5), "m=1, s=3")
    explorer.controls["start"].value = "s = 1,5; m: -2"
    assert explorer.start == (-2, 1.5)
    explorer.player.picked = {"name": "start", "x": 2, "y": 0.5}
    assert "s = 0.5, which is outside its bounds" in explorer.error
    assert explorer.start == (-2, 1.5)


@pytest.mark.parametrize(
    "make",
    [
        lambda: mh.MetropolisExplorer(SMALL, n=20, proposal="langevin", adapt=50),
        lambda: mh.MetropolisExplorer(lambda p: -(p["m"] ** 2), start={"m": 1}, n=20),
        lambda: mh.HMCExplorer(SMALL, n=5, mass={"s": 2, "m": 1}),
        lambda: mh.HMCExplorer(SMALL, n=5, nuts=True),
        lambda: mh.ConvergenceExplorer(SMALL, [{"s": 2, "m": 0}, {"m": 5, "s": 4}], n=20, adapt=50),
        lambda: mh.TuningExplorer(SMALL, budget=100, rival=None),
    ],
)
def test_code_repeats_the_run(make):
    explorer, names = make(), {}
    exec(explorer.code(), names)
    assert names["run"].names == explorer.run.names
    assert (names["run"].draws == explorer.run.draws).all()


def test_the_advice_to_adapt_works():
    explorer = mh.ConvergenceExplorer("correlated")
    assert "adapt=2000" in str(explorer.verdict)
    before = explorer.result.checks[-1].ess
    explorer.adapt = 2000
    assert explorer.result.checks[-1].ess > 2 * before
    assert np.isfinite(layer(explorer, "Learnt").x).sum() == 4 * 65


def test_the_backdrop_of_gibbs_goes_by_name():
    draws = {"s": lambda _, rng: 1 + rng.gamma(3), "m": lambda _, rng: rng.normal(3)}
    explorer = mh.GibbsExplorer(conditionals=draws, target=SMALL, n=20)
    s, m, density = explorer.result.survey.grid
    row, column = np.unravel_index(density.argmax(), density.shape)
    assert explorer.start == (2, 0)
    assert (s[column], m[row]) == pytest.approx((3, 3), abs=0.1)


def test_a_model_that_goes_badly_is_told_what_to_do():
    assert "adapt=2000" in mh.MetropolisExplorer(DIABETES, n=1500).scene.summary
    explorer = mh.HMCExplorer(DIABETES, start=DIABETES.start, n=5)
    assert explorer.run.divergences == 5
    explorer.start = re.search(r"start it at \((.*?)\)", explorer._message.value)[1]
    assert explorer.start[1] == pytest.approx(10.2, abs=0.5)
    explorer.step = 0.02
    assert explorer.run.acceptance_rate > 0.5


def test_a_tuned_step_goes_with_its_target():
    explorer = mh.HMCExplorer("funnel", n=5)
    explorer.controls["Tune"].click()
    assert explorer.step < 0.25
    assert explorer.jitter == 0.4
    explorer.target = "donut"
    assert (explorer.step, explorer.mass, explorer.jitter) == (0.25, 1, 0)


def test_a_chosen_jitter_outlasts_tuning_and_the_target():
    explorer = mh.HMCExplorer(SMALL, n=5, jitter=0.1)
    explorer.controls["Tune"].click()
    explorer.target = "donut"
    assert explorer.jitter == 0.1


def test_tuned_hmc_mixes_when_its_path_is_a_whole_orbit():
    explorer = mh.HMCExplorer(lambda x: -x * x / 2, start=1, n=1000, gradient=lambda x: -x)
    explorer.controls["Tune"].click()
    explorer.leapfrog = 10
    explorer.step = 2 * np.sqrt(explorer.mass).item() * np.sin(np.pi / 10)  # a tenth of an orbit
    check_mean(explorer.run.draws**2, 1)
    explorer.jitter = 0
    assert np.ptp(explorer.run.draws) < 0.01


def test_hmc_opens_tuned_where_it_would_only_diverge():
    explorer, names = mh.HMCExplorer(DIABETES, n=400), {}
    assert explorer.run.divergences == 0
    check_mean(explorer.run["b"], np.polyfit(BMI, PROGRESSION, 1)[0])
    exec(explorer.code(), names)
    assert (names["run"].draws == explorer.run.draws).all()


def test_hmc_keeps_a_chosen_step_until_tune_is_pressed():
    explorer = mh.HMCExplorer(SMALL, step=30, n=5)
    assert (explorer.start, explorer.step, explorer.run.acceptance_rate) == ((0, 2), 30, 0)
    explorer.controls["Tune"].click()
    assert explorer.run.acceptance_rate > 0.5
