import numpy as np
import pytest
from scipy import stats

from mhwidgets.models import darts


@pytest.mark.parametrize("sigma", [12, 40, 300])
def test_the_likelihood_agrees_with_quadrature_over_the_board(sigma):
    p = darts.chances((0, 0), sigma)
    each = [p["bull"], p["25"], p["S18"] + p["D9"] + p["T6"], p["S18"], p["S5"], p["S5"]]
    found = darts.likelihood("bull 25 18 S18 5 5")(sigma)
    assert found == pytest.approx(np.log(each).sum(), rel=1e-8)


def test_the_probabilities_of_all_plain_scores_sum_to_one():
    possible = {0, 25, 50} | {ring * k for ring in (1, 2, 3) for k in range(1, 21)}
    sigma = np.array([0.5, 30, 1e4])
    assert sum(np.exp(darts.likelihood([s])(sigma)) for s in possible) == pytest.approx(1)


def test_the_likelihood_neither_underflows_nor_takes_a_negative_sigma():
    log_likelihood = darts.likelihood("miss")
    assert log_likelihood(1.0) == pytest.approx(-(170**2) / 2)
    assert log_likelihood([0, -3]).tolist() == [-np.inf, -np.inf]


@pytest.mark.parametrize("scores", ["T20, 5, d16 bull 0", "bull " * 20, "0 " * 20, [18]])
def test_the_posterior_agrees_with_a_grid(scores):
    log_sigma = np.linspace(-4, 12, 4000)
    weight = np.exp(darts.likelihood(scores)(np.exp(log_sigma)))
    weight *= stats.norm.pdf(log_sigma, np.log(40), 1)
    estimate = darts.skill(scores, 12_000, seed=1).expectation(np.log)
    assert abs(estimate.value - np.average(log_sigma, weights=weight)) < 4.5 * estimate.error
    without_hastings = np.average(log_sigma, weights=weight / np.exp(log_sigma))
    assert abs(estimate.value - without_hastings) > 4.5 * estimate.error


@pytest.mark.parametrize("sigma", [6, 35, 150])
def test_a_known_skill_is_recovered_from_many_plain_scores(sigma):
    run = darts.skill(darts.score(*darts.throw((0, 0), sigma, 5000, seed=2).T), 2000, seed=1)
    assert abs(run["sigma"].mean() - sigma) < 4.5 * run["sigma"].std() < 0.2 * sigma
    assert 0.25 < run.acceptance_rate < 0.65
