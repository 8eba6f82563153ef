"""IntegrationExplorer shows the right numbers, and explains bad input."""

import math
from itertools import count

import numpy as np
import pytest
from scipy import stats

import mhwidgets as mh
from mhwidgets.explorers.integration import quadrature


@pytest.fixture
def explorer():
    made = mh.IntegrationExplorer()
    yield made
    made.close()


def axes(explorer):
    return [(axis.low, axis.high) for p in explorer.scene.panels for axis in (p.x, p.y)]


@pytest.mark.parametrize(
    ("name", "exact"),
    [
        ("sine", 0.07852747),
        ("Quarter circle", math.pi),
        ("peak", 0.02 * math.sqrt(2 * math.pi)),
        ("bell", math.sqrt(2 * math.pi)),
        ("normal_tail", stats.norm.sf(4)),
    ],
)
def test_each_example_finds_its_integral(explorer, name, exact):
    explorer.update(integrand=name, n=20_000, scale=1.5)
    assert explorer.exact == pytest.approx(exact, rel=1e-7)
    value, error = explorer.estimate.value, explorer.estimate.error
    assert abs(value - exact) < 4 * error < abs(value - 1.3 * exact)


@pytest.mark.parametrize(
    "name", ["uniform", "hump", "rising", "falling", "exponential", "normal", "Cauchy"]
)
def test_every_density_gives_the_same_integral_and_code_repeats_it(explorer, name):
    explorer.update(integrand=lambda x: (x - 1) * (3 - x), low=1, high=3, proposal=name)
    assert abs(explorer.estimate.value - 4 / 3) <= 4 * explorer.estimate.error + 1e-12
    exec(explorer.code(), names := {})
    assert np.array_equal(names["estimate"].points, explorer.estimate.points)
    assert names["estimate"].value == pytest.approx(explorer.estimate.value, rel=1e-12)


def test_a_scalar_function_with_its_own_density_on_an_endless_range(explorer):
    explorer.update(integrand=lambda x: x * math.exp(-x), high="∞", proposal=stats.expon(0, 2))
    assert explorer.exact == pytest.approx(1)
    assert abs(explorer.estimate.value - 1) < 4 * explorer.estimate.error
    assert 6 < explorer.scene.panels[0].x.high < 15
    explorer.integrand = "sine"
    assert (explorer.high, explorer.proposal) == (1, "uniform")


@pytest.mark.parametrize(
    ("f", "exact"),
    [(lambda x: x**-0.75, 4), (lambda x: x < 0.3, 0.3), (lambda x: 0, 0), (lambda x: -2, -2)],
)
def test_spikes_steps_and_constants_have_a_picture(explorer, f, exact):
    explorer.integrand = f
    assert explorer.exact == pytest.approx(exact)


@pytest.mark.parametrize("power", [-1, -1.5])
def test_an_infinite_integral_gets_no_exact_value(explorer, power):
    explorer.integrand = lambda x: x**power
    assert explorer.exact is None
    assert "may not exist" in explorer.scene.summary


def test_the_axes_hold_still(explorer):
    before = axes(explorer)
    explorer.update(n=30_000, proposal="normal", scale=0.2, seed=5)
    assert axes(explorer) == before


def test_a_step_shows_its_arithmetic(explorer):
    explorer.proposal = "hump"
    x = explorer.estimate.points[2]
    caption = explorer.scene.caption.at(3, 1000)
    assert f"q(x) = {6 * x * (1 - x):.4g}" in caption
    assert f"Î = {explorer.estimate.running_value[2]:.5g}" in caption


def test_light_tails_are_warned_of(explorer):
    explorer.update(integrand="bell", scale=0.2, n=20_000)
    assert "degenerated" in explorer.children[1].value


def test_quadrature_survives_being_broken_off(monkeypatch):
    calls, clock = [], count(step=quadrature.PAUSE / 100)
    monkeypatch.setattr(quadrature.time, "perf_counter", lambda: next(clock))
    work = quadrature.outline(lambda x: calls.append(x) or x**2, 0, 3, "busy", rough=False)
    assert [next(work) for _ in range(4)] == ["busy"] * 4
    with pytest.raises(StopIteration) as stop:
        next(work)
    assert stop.value.value.exact == pytest.approx(9)
    assert len(calls) == len(set(calls))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n": 100_001}, "n must be from 2 to 100,000"),
        ({"low": 2}, "low below high"),
        ({"high": "one"}, "high is 'one'"),
        ({"low": -0.5}, "integrand returned nan at x = -"),
        ({"integrand": "cosine"}, "The choices are"),
        ({"integrand": 3}, "integrand must be a function"),
        ({"integrand": lambda x: 1 / 0}, "integrand raised ZeroDivisionError"),
        ({"proposal": stats.uniform(0, 0.5)}, "would miss part"),
        ({"proposal": np.sin}, "SciPy distribution"),
        ({"proposal": stats.poisson(1)}, "proposal"),
        ({"high": math.inf, "proposal": "uniform"}, "'exponential', 'normal', 'cauchy'"),
    ],
)
def test_bad_input_keeps_the_last_picture(explorer, changes, message):
    before = explorer.scene
    with pytest.raises(ValueError, match=message):
        explorer.update(**changes)
    assert explorer.scene is before


def test_a_menu_label_names_its_example_and_an_ideal_proposal_leaves_no_error():
    explorer = mh.IntegrationExplorer("narrow peak", proposal="normal", scale=0.02)
    assert explorer.integrand == "peak"
    assert repr(explorer.estimate) == "0.0501326 ± 0"


def test_an_error_bar_with_no_variance_is_flagged_until_the_density_suits():
    explorer = mh.IntegrationExplorer("spike", n=10_000)
    assert "not to be trusted" in explorer._message.value
    explorer.proposal = stats.beta(0.2, 1)
    assert explorer.estimate.warning is None
    explorer.close()


def test_stepping_keeps_the_first_estimates_and_their_band_in_view(explorer):
    panel = next(panel for panel in explorer.scene.panels if panel.title == "Running estimate")
    count, low, high = panel.layers[0].columns()
    for frame in range(1, 61):
        axis, newest = panel.y.at(frame), count == frame
        assert axis.low < low[newest].item() <= high[newest].item() < axis.high, frame
