"""Independent copies of a target on numbers."""

import numpy as np
import pytest
from scipy import stats

from mhwidgets.models.copies import independent_copies

X = np.array([0.5, 2.0, 7.0])


@pytest.mark.parametrize(
    ("target", "exact"),
    [("normal", stats.norm()), ("gamma", stats.gamma(3)), (stats.t(4), stats.t(4))],
)
def test_the_log_densities_add(target, exact):
    assert independent_copies(target, 3)(X) == pytest.approx(exact.logpdf(X).sum())


def test_the_gradient_and_the_support_carry_over():
    target = independent_copies("gamma", 3)
    assert target.gradient(X) == pytest.approx(2 / X - 1)
    assert target([1, -1, 1]) == -np.inf


def test_only_one_dimension_can_be_copied():
    with pytest.raises(ValueError, match="it has 2"):
        independent_copies("banana", 3)
