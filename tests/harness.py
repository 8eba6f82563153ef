"""The one statistical check: draws against exact answers, in Monte Carlo standard errors.

A right sampler misses one comparison about once in 150,000. A chain that mixes too badly for the
comparison to mean anything fails too, so that a wide error bar cannot hide a wrong answer.
"""

import numpy as np

from mhwidgets.sampling.diagnostics import mcse

TOLERANCE = 4.5
FEWEST_EFFECTIVE_DRAWS = 100
LEVELS = (0.1, 0.3, 0.5, 0.7, 0.9)


class Mismatch(AssertionError):
    """The draws disagree with the exact answer. A control expects this, and no other failure."""


def check_mean(values, exact, what="the mean"):
    """`values`, of shape `(chains, n)` or `(n,)`, average to `exact`."""
    values = np.asarray(values, dtype=float)
    error = mcse(values)
    effective = values.var() / error**2
    assert effective >= FEWEST_EFFECTIVE_DRAWS, f"{what} rests on {effective:.0f} effective draws"
    distance = abs(values.mean() - exact) / error
    if not distance <= TOLERANCE:
        raise Mismatch(f"{what} is {values.mean():.5g}, {distance:.1f} errors from {exact:.5g}")


def check_distribution(values, distribution):
    """`values` follow a SciPy distribution, continuous or discrete, at five of its quantiles."""
    for point in np.unique(distribution.ppf(LEVELS)):
        if (exact := distribution.cdf(point)) < 1:
            check_mean(np.asarray(values) <= point, exact, f"P(X <= {point:.4g})")


def check_gaussian(draws, mean, covariance):
    """`(chains, n, dim)` draws have this mean and covariance, in their narrow directions too."""
    white = (draws - mean) @ np.linalg.inv(np.linalg.cholesky(covariance)).T
    for i in range(white.shape[2]):
        check_mean(white[..., i], 0, f"the mean along axis {i}")
        for j in range(i + 1):
            check_mean(white[..., i] * white[..., j], i == j, f"the covariance of axes {i}, {j}")
