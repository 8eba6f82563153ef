"""Every sampler and proposal against exact answers, with controls that must fail."""

import math

import numpy as np
import pytest
from scipy import stats

import mhwidgets as mh
from mhwidgets import proposals
from tests.harness import Mismatch, check_distribution, check_gaussian, check_mean

CONTINUOUS = ["normal", "uniform", "cauchy", "student_t", "lognormal", "independence", "langevin"]
MEAN, COVARIANCE = np.array([1.0, -2.0]), np.array([[2.0, -1.2], [-1.2, 1.5]])
PRECISION = np.linalg.inv(COVARIANCE)


def gamma3(x):
    return 2 * math.log(x) - x if x > 0 else -math.inf


def gaussian(x):
    return -(x - MEAN) @ PRECISION @ (x - MEAN) / 2


def gaussian_gradient(x):
    return PRECISION @ (MEAN - x)


class Multiply:
    """A user's log-normal proposal, with its Hastings term multiplied by `sign`."""

    def __init__(self, sign):
        self.sign = sign

    def propose(self, x, rng):
        candidate = x * math.exp(rng.normal())
        return candidate, self.sign * math.log(candidate / x)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_each_proposal_samples_a_skewed_bounded_target(name):
    step = {"lognormal": 1, "langevin": 1.5}.get(name, 4)
    run = mh.metropolis(gamma3, 3.0, 12_000, step, name, seed=1)
    check_distribution(run["x"], stats.gamma(3))
    check_mean(run["x"], 3)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_each_proposal_takes_a_step_for_each_coordinate(name):
    step = {"lognormal": [0.8, 1], "langevin": [1.5, 0.1]}.get(name, [3, 0.3])
    run = mh.metropolis(lambda x: gamma3(x[0]) + gamma3(10 * x[1]), [3, 0.3], 8000, step, name, 1)
    check_distribution(run["x[0]"], stats.gamma(3))
    check_distribution(run["x[1]"], stats.gamma(3, scale=0.1))


@pytest.mark.parametrize(
    "proposal",
    [
        proposals.Normal(covariance=2 * COVARIANCE),
        proposals.Uniform(covariance=6 * COVARIANCE),
        proposals.StudentT(covariance=COVARIANCE, df=5),
        proposals.Langevin(covariance=COVARIANCE, gradient=gaussian_gradient),
        stats.multivariate_t([0, -1], 2 * COVARIANCE, df=4),
    ],
    ids=lambda proposal: type(proposal).__name__,
)
def test_proposal_objects_sample_a_correlated_gaussian(proposal):
    run = mh.metropolis(gaussian, MEAN, 8000, proposal=proposal, seed=1)
    check_gaussian(run.draws, MEAN, COVARIANCE)


@pytest.mark.parametrize("options", [{}, {"step": 4}, {"proposal": stats.geom(0.2, loc=-1)}])
def test_integer_chains_sample_a_poisson(options):
    run = mh.metropolis(stats.poisson(3), 0, 8000, seed=1, **options)
    assert run.samples.dtype == np.int64
    check_distribution(run["x"], stats.poisson(3))


def test_an_integer_walk_reaches_both_colours_of_the_chessboard():
    run = mh.metropolis(stats.binom([6, 6], 0.5), [3, 3], 8000, seed=1)
    check_mean(run.draws.sum(axis=2) % 2, 0.5)


@pytest.mark.parametrize("step", [0.5, 2.4, 10])
def test_the_acceptance_rate_on_a_normal(step):
    run = mh.metropolis(lambda x: -x * x / 2, 0.0, 40_000, step, seed=1)
    check_mean(run.accepted, 2 / math.pi * math.atan(2 / step))


def test_own_proposal():
    run = mh.metropolis(gamma3, 3.0, 8000, proposal=Multiply(1), seed=1)
    check_distribution(run["x"], stats.gamma(3))


@pytest.mark.parametrize("sign", [0, -1])
def test_control_a_missing_or_reversed_hastings_term_fails(sign):
    run = mh.metropolis(gamma3, 3.0, 8000, proposal=Multiply(sign), seed=1)
    with pytest.raises(Mismatch):
        check_distribution(run["x"], stats.gamma(3))


def test_control_dropping_the_rejections_fails():
    run = mh.metropolis(gamma3, 3.0, 60_000, 4, seed=1)
    with pytest.raises(Mismatch):
        check_distribution(run["x"][run.accepted], stats.gamma(3))


def test_control_a_chain_that_barely_moves_fails():
    run = mh.metropolis(gamma3, 3.0, 2000, 0.01, seed=1)
    with pytest.raises(AssertionError, match="effective draws"):
        check_mean(run["x"], 3)


@pytest.mark.parametrize(
    "options",
    [
        {"gradient": gaussian_gradient},
        {},
        {"gradient": gaussian_gradient, "mass": [0.7, 2], "jitter": 0.5},
        {"gradient": gaussian_gradient, "mass": PRECISION},
    ],
    ids=["unit mass", "finite differences", "diagonal mass", "full mass"],
)
def test_hmc_samples_a_correlated_gaussian(options):
    run = mh.hmc(gaussian, MEAN, 3000, step=0.7, leapfrog=2, seed=1, **options)
    check_gaussian(run.draws, MEAN, COVARIANCE)
    check_mean(np.exp(-run.energy_error), 1)


@pytest.mark.parametrize("gradient", [None, lambda x: 2 / x - 1])
def test_hmc_samples_a_bounded_target(gradient):
    with pytest.warns(RuntimeWarning, match="diverged"):
        run = mh.hmc(gamma3, 3.0, 3000, 1.0, 3, gradient, seed=1, jitter=0.5)
    check_distribution(run["x"], stats.gamma(3))


def test_control_hmc_without_its_correction_fails():
    run = mh.hmc(lambda x: -x * x / 2, 0.0, 3000, 1.5, 1, lambda x: -x, seed=1)
    check_distribution(run["x"], stats.norm())
    with pytest.raises(Mismatch):
        check_distribution(run.proposed[..., 0], stats.norm())


def conditional(i, other):
    """Coordinate i of the Gaussian, given the block called `other`."""
    slope, sd = -PRECISION[i, 1 - i] / PRECISION[i, i], PRECISION[i, i] ** -0.5
    return lambda state, rng: rng.normal(MEAN[i] + slope * (state[other] - MEAN[1 - i]), sd)


@pytest.mark.parametrize("scan", ["systematic", "random"])
def test_gibbs_samples_a_correlated_gaussian(scan):
    blocks = {"a": conditional(0, "b"), "b": conditional(1, "a")}
    check_gaussian(mh.gibbs(blocks, {"a": 1, "b": -2}, 8000, 1, scan=scan).draws, MEAN, COVARIANCE)


@pytest.mark.parametrize("proposal", ["normal", "langevin"])
def test_metropolis_within_gibbs(proposal):
    update = mh.metropolis_step(lambda b, state: gaussian([state["a"], b]), 1.3, proposal)
    run = mh.gibbs({"a": conditional(0, "b"), "b": update}, {"a": 1, "b": -2}, 4000, seed=1)
    check_gaussian(run.draws, MEAN, COVARIANCE)


@pytest.mark.parametrize("options", [{"proposal": "lognormal"}, {"proposal": Multiply(1)}])
def test_a_metropolis_step_keeps_its_hastings_term(options):
    update = mh.metropolis_step(lambda x, state: gamma3(x), **options)
    check_distribution(mh.gibbs({"x": update}, {"x": 3}, 5000, seed=1)["x"], stats.gamma(3))


def test_control_gibbs_with_an_old_value_fails():
    blocks = {"old": lambda state, rng: state["a"], "a": conditional(0, "b")}
    blocks["b"] = conditional(1, "old")
    run = mh.gibbs(blocks, {"old": 1, "a": 1, "b": -2}, 4000, seed=1, keep=["a", "b"])
    with pytest.raises(Mismatch):
        check_gaussian(run.draws, MEAN, COVARIANCE)
