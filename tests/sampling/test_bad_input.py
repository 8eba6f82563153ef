"""What people really type, for every sampler that takes a target."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mhwidgets as mh
from tests.harness import check_distribution

each_sampler = pytest.mark.parametrize("sampler", [mh.metropolis, mh.hmc])


def bowl(x):
    return -np.sum(x**2) / 2


def test_nan_is_rejected_with_one_warning_that_names_the_point():
    with pytest.warns(RuntimeWarning, match="-np.inf") as caught:
        run = mh.metropolis(lambda x: np.log(x) - x, 0.1, 10_000, step=1, chains=2, seed=1)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert f"{run.proposed[run.proposed < 0][0]:.6g}" in str(caught[0].message)
    assert not run.ratio[run.proposed[..., 0] < 0].any()
    check_distribution(run["x"], stats.gamma(2))


@pytest.mark.parametrize(
    "options",
    [{"proposal": name} for name in ("cauchy", "independence", "langevin")] + [{"adapt": 200}],
)
def test_no_loop_accepts_nan(options):
    with pytest.warns(RuntimeWarning, match="log density was NaN") as caught:
        run = mh.metropolis(lambda x: np.log(x) - x, 1.0, 300, 2, seed=1, **options)
    assert len(caught) == 1
    assert run.samples.min() > 0


@each_sampler
@pytest.mark.parametrize(
    "target",
    [
        stats.expon(),
        "gamma",
        lambda x: -x if x > 0 else -np.inf,
        np.log,
        math.log,
        lambda x: x**0.5,
    ],
)
def test_a_start_outside_the_support_is_refused(sampler, target):
    with pytest.raises(ValueError, match="start = -1"):
        sampler(target, starts=[1, -1], n=10)


@each_sampler
@pytest.mark.parametrize(
    "start",
    [np.array([0, 1]), (0, 1), range(2), pd.Series([0, 1], ["a", "b"]), np.float32([0, 1])],
)
def test_any_form_of_start_gives_the_same_chain_and_is_left_alone(sampler, start):
    clean = sampler(bowl, [0.0, 1.0], 10, seed=1)
    assert np.array_equal(sampler(bowl, start, 1e1, seed=1).draws, clean.draws)
    assert list(start) == [0, 1]


@each_sampler
def test_starts_may_be_the_rows_of_a_table(sampler):
    run = sampler(bowl, starts=pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6]}), n=5)
    assert run.starts.tolist() == [[1, 4], [2, 5], [3, 6]]


@each_sampler
def test_a_size_one_array_is_a_number_and_a_longer_one_suggests_a_sum(sampler):
    clean = sampler(lambda x: -x * x, 0.0, 10, seed=1)
    assert np.array_equal(sampler(lambda x: -x * x, [0.0], 10, seed=1).draws, clean.draws)
    with pytest.raises(ValueError, match="did you mean to sum"):
        sampler(lambda x: -(x**2), [0.0, 0.0], 10)


@pytest.mark.parametrize(
    ("beyond", "words"),
    [
        (lambda: math.inf, r"\+inf"),
        (lambda: np.array([np.inf]), r"\+inf"),
        (lambda: None, "None.*`return`"),
        (lambda: (1, 2), "sum"),
        (lambda: "1", "one real number"),
        (lambda: 1j, "one real number"),
        (lambda: False, "from_density"),
        (lambda: math.log(-1), "ValueError.*-np.inf"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
@pytest.mark.parametrize("proposal", ["normal", "independence", "langevin", "hmc"])
def test_a_bad_value_in_mid_run_names_the_point(beyond, words, proposal):
    def log_density(x):
        return -x * x / 2 if x < 1 else beyond()

    sampler, options = (
        (mh.hmc, {}) if proposal == "hmc" else (mh.metropolis, {"proposal": proposal})
    )
    with pytest.raises(ValueError, match=words) as caught:
        sampler(log_density, 0.0, 500, seed=1, **options)
    assert float(str(caught.value).split("x = ")[1].split()[0].rstrip(".:")) >= 1


@each_sampler
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"target": "bananna"}, "Did you mean 'banana'"),
        ({"target": 3}, "target must be"),
        ({"target": stats.gamma}, r"stats.gamma\(3\)"),
        ({"target": stats.multivariate_normal}, "no parameters"),
        ({"target": stats.norm(0, -1)}, "impossible parameters"),
        ({"target": stats.norm().pdf}, "distribution itself"),
        ({"target": stats.dirichlet([1, 1])}, "fixed sum"),
        ({"target": stats.norm()}, "dimension 1.*dimension 2"),
        ({"target": lambda x, y: 0}, "one array of length 2"),
        ({"target": lambda x: x[0], "start": 0}, "start is one number"),
        ({"target": mh.Target.from_density(bowl)}, "cannot be negative"),
        ({"target": mh.Target(bowl, vectorized=True)}, "vectorized=True"),
        ({"target": mh.Target(lambda x: x[0] + x[1], vectorized=True)}, "vectorized=True"),
        ({"start": None}, "start is missing"),
        ({"start": [0, np.nan]}, "start must be.*nan"),
        ({"start": "0"}, "start must be"),
        ({"start": []}, "start must be"),
        ({"start": [[0, 0], [1, 1]]}, "starts="),
        ({"starts": [[0, 0]]}, "not both"),
        ({"start": None, "starts": [[0, 0], [0]]}, "same number"),
        ({"start": None, "starts": 4}, "starts must list"),
        ({"start": None, "starts": [0, 1], "chains": 3}, "chains is 3"),
        ({"step": 0}, "step must be greater than 0"),
        ({"step": np.nan}, "step must be"),
        ({"step": [1, 1, 1]}, "step"),
        ({"n": 0}, "n must be at least 1"),
        ({"n": 10.5}, "whole"),
        ({"n": 1e12}, "limit is 2 GB"),
        ({"adapt": 1e12}, "limit is 2 GB"),
        ({"n": 1e7, "chains": 100}, "limit is 2 GB"),
        ({"chains": 0}, "chains"),
        ({"adapt": True}, "adapt"),
        ({"seed": -1}, "seed"),
        ({"executor": 4}, "executor must be"),
    ],
)
def test_bad_arguments(sampler, arguments, words):
    with pytest.raises(ValueError, match=words):
        sampler(**{"target": bowl, "start": [1, 1], "n": 10} | arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"proposal": "gauss"}, "choices are 'normal', 'uniform'"),
        ({"proposal": mh.proposals.Normal}, "proposal must be"),
        ({"proposal": mh.proposals.Normal(), "step": 2}, "Leave step out"),
        ({"step": np.eye(2)}, "covariance="),
        ({"proposal": "lognormal", "start": [1, 0]}, "positive start"),
        ({"proposal": "lognormal", "target": stats.norm([0, 0])}, "does not suit"),
        ({"proposal": "normal", "target": stats.poisson([1, 1])}, "choices are 'integer'"),
        ({"proposal": "integer", "start": [1, 0.5]}, "whole"),
        ({"proposal": "independence", "adapt": 100}, "cannot be tuned"),
        ({"proposal": stats.uniform([2, 2])}, "never proposes"),
        ({"proposal": lambda x, rng: x + 1}, "must return a pair"),
        ({"proposal": lambda x, rng: (1.0, 0)}, "shaped like x"),
        ({"proposal": lambda x, rng: (x * np.nan, 0)}, "finite"),
        ({"proposal": lambda x: x}, r"propose\(x, rng\)"),
    ],
)
def test_bad_proposals(arguments, words):
    with pytest.raises(ValueError, match=words):
        mh.metropolis(**{"target": bowl, "start": [1, 1], "n": 10} | arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"mass": [[1, 2], [2, 1]]}, "positive definite"),
        ({"mass": [[1, 0], [0.5, 1]]}, "symmetric"),
        ({"mass": [1, 2, 3]}, "2 numbers"),
        ({"mass": [1, 0]}, "greater than 0"),
        ({"mass": "full"}, "adapt="),
        ({"leapfrog": 0}, "leapfrog"),
        ({"jitter": 2}, "jitter"),
        ({"gradient": 1}, "gradient must be a function"),
        ({"target": stats.poisson([1, 1])}, "Use metropolis"),
    ],
)
def test_bad_hmc_settings(arguments, words):
    with pytest.raises(ValueError, match=words):
        mh.hmc(**{"target": bowl, "start": [1, 1], "n": 10} | arguments)


def test_proposal_names_ignore_case_spaces_and_hyphens():
    runs = [mh.metropolis(bowl, 0, 20, 1, name, 1) for name in ("student_t", " Student-T")]
    assert np.array_equal(runs[0].draws, runs[1].draws)


def test_the_memory_limit_can_be_changed(monkeypatch):
    monkeypatch.setenv("MHWIDGETS_MEMORY_GB", "0.001")
    with pytest.raises(ValueError, match="at most 20,408 steps"):
        mh.metropolis(bowl, 0, 30_000)
