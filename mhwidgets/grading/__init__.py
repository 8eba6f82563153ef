"""Checks of a student's own code, for nbgrader, Otter and pytest.

Each check takes the student's function. A pass returns a short `Report`. A failure raises
`AssertionError` with the evidence, the likely mistake and the section of a lesson to reread.
Write a check of your own with `check`.
"""

from mhwidgets.grading.estimates import check_importance, check_monte_carlo
from mhwidgets.grading.gibbs import check_gibbs
from mhwidgets.grading.hastings import check_hastings
from mhwidgets.grading.hmc import check_hmc
from mhwidgets.grading.metropolis import check_metropolis
from mhwidgets.grading.rhat import check_rhat
from mhwidgets.grading.runner import Answer, Report, check
from mhwidgets.grading.stationary import check_stationary

__all__ = [
    "Answer",
    "Report",
    "check",
    "check_gibbs",
    "check_hastings",
    "check_hmc",
    "check_importance",
    "check_metropolis",
    "check_monte_carlo",
    "check_rhat",
    "check_stationary",
]
