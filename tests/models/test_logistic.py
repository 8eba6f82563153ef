from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import mhwidgets as mh
from mhwidgets.models import logistic

X, Y = logistic.clusters()
DOSE = np.array([-1.5, -1.0, -0.4, 0.0, 0.3, 0.8, 1.1, 1.9, 2.4])
DIED = np.array([0, 0, 1, 0, 1, 0, 1, 1, 1])
CASES = {
    "separable": (X, {"X": X, "y": Y, "intercept": False}),
    "intercept": (np.column_stack([np.ones(9), DOSE]), {"X": DOSE, "y": DIED}),
}


def log_posterior(theta, case, variance=10):
    """The textbook formula, written without the model's changes of coordinates."""
    design, data = CASES[case]
    z = theta @ design.T
    fit = data["y"] * special.log_expit(z) + (1 - data["y"]) * special.log_expit(-z)
    return fit.sum(axis=-1) + stats.norm.logpdf(theta, 0, variance**0.5).sum(axis=-1)


@cache
def grid(case, variance=10):
    axis = np.linspace(-18, 18, 241)
    points = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    return points, special.softmax(log_posterior(points, case, variance))


def model(case):
    return logistic.Posterior(**CASES[case][1], prior_variance=10)


def errors_off(run, points, weights):
    """How far the first two moments are from the grid's, in Monte Carlo standard errors."""
    moments = [
        (run.draws[..., j] ** k, weights @ points[:, j] ** k) for j in (0, 1) for k in (1, 2)
    ]
    return max(abs(values.mean() - exact) / mh.mcse(values) for values, exact in moments)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("sampler", "n"), [("metropolis", 6000), ("hmc", 1200)])
def test_draws_agree_with_a_grid(case, sampler, n):
    run = model(case).sample(n, sampler=sampler, chains=2, adapt=400, seed=1)
    assert errors_off(run, *grid(case)) < 4
    assert errors_off(run, *grid(case, variance=2)) > 8


def test_laplace_is_the_normal_it_claims_and_not_the_posterior():
    posterior = model("separable")
    run = posterior.laplace(20_000, seed=1)
    assert run.samples.mean(axis=0) == pytest.approx(posterior.mode, abs=0.06)
    assert np.cov(run.samples.T) == pytest.approx(posterior.laplace_covariance, abs=0.15)
    assert errors_off(run, *grid("separable")) > 20


@pytest.mark.parametrize("case", CASES)
def test_mode_curvature_and_gradient(case):
    posterior, design = model(case), CASES[case][0]
    best = optimize.minimize(lambda theta: -log_posterior(theta, case), [0, 0], tol=1e-10).x
    assert posterior.mode == pytest.approx(best, abs=1e-5)
    p = special.expit(design @ best)
    curvature = design.T * (p * (1 - p)) @ design + np.eye(2) / 10
    assert posterior.laplace_covariance == pytest.approx(np.linalg.inv(curvature), rel=1e-4)
    points = np.array([[0.3, -1], [2, 1], [-900, -900]])
    differences = np.diff(posterior.target.evaluate(points))
    assert differences == pytest.approx(np.diff(log_posterior(points, case)))
    assert posterior.target.log_density([2, 1]) == posterior.target(points[1])
    slope = optimize.approx_fprime(points[0], log_posterior, 1e-7, case)
    assert posterior.target.gradient(points[0]) == pytest.approx(slope, rel=1e-4)


def test_predictions_average_probabilities_and_not_weights():
    posterior, (points, weights) = model("separable"), grid("separable")
    new = np.array([[4, -3], [1, 1], [0, 0]])
    exact = special.expit(new @ points.T) @ weights
    run = posterior.sample(seed=1)
    error = mh.mcse(special.expit(run.draws @ new[0]))
    assert posterior.predict(new, run) == pytest.approx(exact, abs=4 * error)
    assert abs(posterior.predict(new, weights @ points)[0] - exact[0]) > 20 * error


@pytest.fixture
def patients():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.standard_normal((150, 3)), columns=["time", "dose", "age"])
    ill = rng.random(150) < special.expit(table @ [1, -1, 0.5] + 0.5)
    return table, ill.map({True: "yes", False: "no"})


def test_units_do_not_matter_by_default(patients):
    table, ill = patients
    scales = np.array([1e3, 1e-9, 1e12])
    wild = table * scales + [1.7e9, 0, 0]
    plain, scaled = logistic.Posterior(table, ill), logistic.Posterior(wild, ill)
    assert scaled.mode[1:] * scales == pytest.approx(plain.mode[1:])
    runs = [each.sample(2000, chains=2, adapt=0, seed=1) for each in (plain, scaled)]
    assert scaled.predict(wild, runs[1]) == pytest.approx(plain.predict(table, runs[0]), abs=1e-6)
    assert runs[1].names == ("intercept", "time", "dose", "age")
    assert mh.ess(runs[1]["time"]) > 150


def test_the_standardised_prior_is_the_plain_prior_on_standardised_columns(patients):
    table, ill = patients
    standard = (table - table.mean()) / table.std(ddof=0)
    ours = logistic.Posterior(table, ill, prior_variance=0.1, standardize=True)
    plain = logistic.Posterior(standard, ill, prior_variance=0.1)
    assert ours.predict(table, ours.mode) == pytest.approx(plain.predict(standard, plain.mode))


def test_prediction_matches_columns_and_weights_by_name(patients):
    table, ill = patients
    posterior = logistic.Posterior(table, ill)
    run = posterior.laplace(50, seed=1)
    right = posterior.predict(table, run)
    assert posterior.classes == ("no", "yes")
    assert right[ill == "yes"].mean() > right[ill == "no"].mean() + 0.2
    assert posterior.predict(table[["age", "time", "dose"]], run) == pytest.approx(right)
    backwards = run.transform(lambda variables: dict(reversed(variables.items())))
    assert posterior.predict(table, backwards) == pytest.approx(right)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e4, 1e9])
@pytest.mark.parametrize("variance", [1e-3, 10, 1e8])
def test_the_mode_of_separable_data_is_found_on_any_scale(scale, variance):
    theta = logistic.Posterior(X * scale, Y, prior_variance=variance, intercept=False).mode
    signed = (2 * Y[:, None] - 1) * X * scale
    assert special.expit(-signed @ theta) @ signed == pytest.approx(theta / variance, 1e-5, 0)


def test_separable_data_with_the_default_prior_give_a_warning():
    with pytest.warns(UserWarning, match="separable"):
        run = logistic.Posterior(X, Y).sample(2000, seed=1)
    assert max(mh.rhat(run[name]) for name in run.names) < 1.05


def test_collinear_columns_share_their_weight(patients):
    table, ill = patients
    mode = logistic.Posterior(table.assign(again=table.age), ill).mode
    assert mode[-1] == pytest.approx(mode[-2])


def test_a_column_of_ones_can_stand_for_the_intercept():
    own = logistic.Posterior(CASES["intercept"][0], DIED, prior_variance=10, intercept=False)
    assert own.mode == pytest.approx(model("intercept").mode)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: logistic.Posterior(X, Y, prior_variance=0), "prior_variance"),
        (lambda: logistic.Posterior(X, Y[1:]), "40 rows, but y has 39"),
        (lambda: logistic.Posterior(CASES["intercept"][0], DIED), "constant"),
        (lambda: logistic.Posterior({"intercept": DOSE}, DIED), "named 'intercept'"),
        (lambda: logistic.Posterior(pd.DataFrame(X), pd.Series(Y)[::-1]), "different indexes"),
        (lambda: model("separable").predict(X, [1, 2, 3]), "weights must have 2 numbers"),
        (lambda: model("separable").sample(sampler="nuts"), "'metropolis', 'hmc'"),
    ],
)
def test_bad_input_names_the_cause(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
