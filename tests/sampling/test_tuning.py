import numpy as np
import pytest
from scipy import stats

import mhwidgets as mh
from tests.harness import check_distribution, check_gaussian, check_mean


def gaussian(covariance):
    precision = np.linalg.inv(covariance)
    return mh.Target(lambda x: -x @ precision @ x / 2, lambda x: -precision @ x)


def ridge(narrow):
    """Scales 100 times apart, correlated at -0.99."""
    return narrow**2 * np.array([[1, -99], [-99, 100**2]])


@pytest.mark.parametrize("scale", [1e-5, 1, 1e5])
def test_one_dimension_is_tuned_to_044(scale):
    run = mh.metropolis(lambda x: -((x / scale) ** 2) / 2, 0.0, 5000, adapt=2000, seed=1)
    assert run.acceptance_rate == pytest.approx(0.44, abs=0.06)
    check_mean(run.accepted, 2 / np.pi * np.arctan(2 * scale / run.tuned["step"][0]))


@pytest.mark.parametrize(("narrow", "start"), [(1, [0, 0]), (0.01, [30, 30])])
def test_metropolis_learns_a_narrow_ridge(narrow, start):
    run = mh.metropolis(gaussian(ridge(narrow)), start, 5000, adapt=2000, seed=1)
    check_gaussian(run.draws, 0, ridge(narrow))
    assert run.acceptance_rate == pytest.approx(0.234, abs=0.08)
    sizes = np.linalg.eigvals(np.linalg.solve(ridge(narrow), run.tuned["covariance"][0]))
    assert sizes.max() / sizes.min() < 3


def test_control_the_ridge_defeats_an_untuned_walk():
    with pytest.raises(AssertionError):
        check_gaussian(mh.metropolis(gaussian(ridge(1)), [0, 0], 5000, seed=1).draws, 0, ridge(1))


def test_a_shape_that_is_already_right_survives_in_many_dimensions():
    run = mh.metropolis(lambda x: -x @ x / 2, np.zeros(30), 4000, adapt=2000, seed=1)
    assert run.acceptance_rate == pytest.approx(0.234, abs=0.08)
    assert np.linalg.cond(run.tuned["covariance"][0]) < 5


@pytest.mark.parametrize("name", ["uniform", "student_t", "lognormal", "langevin"])
def test_other_proposals_are_tuned(name):
    target = mh.Target(lambda x: 7 * np.log(x).sum() - x[0] - 100 * x[1], support="positive")
    run = mh.metropolis(target, [1, 1], 4000, proposal=name, adapt=1000, seed=1)
    check_distribution(run["x[1]"], stats.gamma(8, scale=0.01))
    check_mean(run["x[0]"], 8)


def test_an_integer_walk_is_tuned():
    run = mh.metropolis(stats.poisson(2500), n=3000, adapt=400, seed=1)
    check_distribution(run["x"], stats.poisson(2500))


@pytest.mark.parametrize("sampler", [mh.metropolis, mh.hmc])
@pytest.mark.parametrize("adapt", [1, 2, 30, 100])
@pytest.mark.filterwarnings("ignore:.*diverged")
def test_the_tuning_draws_are_kept_apart(sampler, adapt):
    run = sampler(gaussian(np.eye(2)), [1, 1], 5, adapt=adapt, chains=2, seed=1)
    assert (run.draws.shape, run.tuning.draws.shape) == ((2, 5, 2), (2, adapt, 2))
    assert np.array_equal(run.starts, run.tuning.draws[:, -1])
    assert (run.tuned["step"] > 0).all()


@pytest.mark.parametrize("mass", [None, "diagonal"])
def test_hmc_learns_a_narrow_ridge(mass):
    run = mh.hmc(gaussian(ridge(0.01)), [3, 3], 1000, adapt=600, mass=mass, seed=1)
    check_gaussian(run.draws, 0, ridge(0.01))
    assert run.tuned["mass"].shape == ((1, 2) if mass else (1, 2, 2))


@pytest.mark.parametrize("leapfrog", [3, 6, 12])
def test_tuned_hmc_does_not_fall_into_a_period(leapfrog):
    run = mh.hmc(gaussian([[1.0]]), [0], 1200, leapfrog=leapfrog, adapt=300, seed=1)
    check_gaussian(run.draws, 0, [[1]])
    assert not run.divergences


def test_hmc_tunes_175_scales():
    scales = np.logspace(-2, 1, 175)
    target = mh.Target(lambda x: -np.sum((x / scales) ** 2) / 2, lambda x: -x / scales**2)
    run = mh.hmc(target, np.ones(175), 2500, adapt=800, seed=1)
    assert np.allclose(run.tuned["mass"][0] ** -0.5 / scales, 1, atol=0.5)
    assert run.acceptance_rate == pytest.approx(0.8, abs=0.12)
    check_mean(((run.draws / scales) ** 2).mean(axis=2), 1)


@pytest.mark.parametrize("start", [0.0, [0, 0]])
def test_an_improper_density_is_named(start):
    with pytest.raises(ValueError, match="finite integral"):
        mh.metropolis(lambda x: 0, start, 10, adapt=2000, seed=1)
