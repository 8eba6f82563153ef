import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from mhwidgets.models import mixture
from mhwidgets.sampling.diagnostics import mcse, rhat

PRIOR = {"prior_mean": 0.5, "prior_sd": 2.0, "typical_sd": 0.7}


def evidence(y, typical_sd):
    """p(y): a sum over all labellings, with each component's variance on a grid."""
    variance = np.geomspace(1e-3, 1e3, 300)
    prior = stats.invgamma.pdf(variance, 2, scale=typical_sd**2) * variance

    def component(members):
        covariance = variance[:, None, None] * np.eye(len(members)) + PRIOR["prior_sd"] ** 2
        gap = members - PRIOR["prior_mean"]
        height = np.exp(-np.linalg.inv(covariance) @ gap @ gap / 2)
        return np.average(height / np.sqrt(np.linalg.det(2 * np.pi * covariance)), weights=prior)

    labellings = map(np.array, itertools.product([False, True], repeat=len(y)))
    return sum(
        special.beta(1 + z.sum(), 1 + (~z).sum()) * component(y[z]) * component(y[~z])
        for z in labellings
    )


def test_the_predictive_density_agrees_with_enumeration():
    y, places = np.array([-2.1, -1.6, 0.3, 2.4]), np.array([-2.0, 0.5, 4.0])
    run = mixture.sample(y, 2, 10_000, seed=1, **PRIOR).discard(100)
    heights = [
        (run["weight"] * stats.norm.pdf(x, run["mean"], run["sd"])).sum(axis=-1) for x in places
    ]
    found = mixture.density(run, places)
    assert found == pytest.approx(np.mean(heights, axis=(1, 2)))

    def worst_error(typical_sd):
        joint = np.array([evidence(np.append(y, x), typical_sd) for x in places])
        return max(abs(found - joint / evidence(y, typical_sd)) / [mcse(h) for h in heights])

    assert worst_error(0.7) < 4.5 < worst_error(1.0)


@pytest.fixture(scope="module")
def y():
    rng = np.random.default_rng(1)
    return np.concatenate([rng.normal(-4, 0.5, 60), rng.normal(3, 1, 140)])


def test_chains_agree_only_after_relabelling(y):
    run = mixture.sample(y, 2, 300, chains=8, seed=1).discard(100)
    ordered = mixture.relabel(run)
    assert rhat(run["mean[0]"]) > 1.2
    assert rhat(ordered["mean[0]"]) < 1.02
    assert ordered["mean"].mean(axis=(0, 1)) == pytest.approx([-4, 3], abs=0.3)
    assert ordered["weight"].mean(axis=(0, 1)) == pytest.approx([0.3, 0.7], abs=0.02)
    assert mixture.density(run, [-4, 0]) == pytest.approx(mixture.density(ordered, [-4, 0]))
    np.testing.assert_allclose(mixture.membership(ordered, [-4, 3]), np.eye(2), atol=1e-3)
    assert (np.diff(mixture.relabel(run, by="sd")["sd"]) >= 0).all()


def test_units_and_containers_do_not_matter(y):
    plain = mixture.sample(y, 3, 10, seed=2)
    moved = mixture.sample(pd.DataFrame({"mm": 1e6 + 1000 * y}), 3, 10, seed=2)
    np.testing.assert_allclose(moved["mean"], 1e6 + 1000 * plain["mean"])


@pytest.mark.parametrize("k", [1, 6])
def test_tied_values_and_empty_components_stay_finite(k):
    run = mixture.sample([1, 1, 1, 1, 1, 9], k, 200, seed=1)
    assert run["sd"].shape == (1, 200, k)
    assert 0.1 < run["sd"].min() < run["sd"].max() < 1e3


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        ([1, np.nan, 3], {}, "missing .* position 1"),
        ([1, None, 3], {}, "missing"),
        (pd.Series([1, pd.NA, 3]), {}, "missing"),
        (["a", "b"], {}, "must be numbers"),
        ([], {}, "one column"),
        (np.ones((5, 2)), {}, "one column"),
        ([2, 2, 2], {}, "two different values"),
        ([1, 2, 3], {"k": 4}, "number of components"),
        ([1, 2, 3], {"prior_sd": 0}, "prior_sd must be greater than 0"),
    ],
)
def test_bad_input(data, options, words):
    with pytest.raises(ValueError, match=words):
        mixture.sample(data, **options)


def test_only_a_mixture_run_is_relabelled():
    with pytest.raises(ValueError, match=r"must come from mixture\.sample"):
        mixture.relabel(np.zeros(3))
