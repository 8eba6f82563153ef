"""Learn and teach Markov chain Monte Carlo: samplers, diagnostics, live explorers and a grader."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from mhwidgets.sampling import proposals
from mhwidgets.sampling.diagnostics import autocorrelation, ess, mcse, rhat
from mhwidgets.sampling.metropolis import metropolis
from mhwidgets.sampling.run import Run
from mhwidgets.sampling.targets import Target
from mhwidgets.models import gallery

_ON_FIRST_USE = {
    "gibbs": "sampling.gibbs", "metropolis_step": "sampling.gibbs", "hmc": "sampling.hmc", "leapfrog": "sampling.hmc",
    "integrate": "sampling.monte_carlo", "importance": "sampling.monte_carlo", "MarkovChain": "sampling.markov", "metropolis_matrix": "sampling.markov", "simulate": "sampling.simulate", "Estimate": "sampling.estimate",
    "ClassifierExplorer": "explorers.classifier",
    "ConvergenceExplorer": "explorers.convergence",
    "DartsExplorer": "explorers.darts",
    "GibbsExplorer": "explorers.gibbs",
    "HMCExplorer": "explorers.hmc",
    "IntegrationExplorer": "explorers.integration",
    "IsingExplorer": "explorers.ising",
    "MarkovChainExplorer": "explorers.markov_chain",
    "MetropolisExplorer": "explorers.metropolis",
    "PoolingExplorer": "explorers.pooling",
    "RandomWalkExplorer": "explorers.random_walk",
    "ShrinkageExplorer": "explorers.shrinkage",
    "TuningExplorer": "explorers.tuning",
}
_MODULES = {"darts": "models.darts", "grading": "grading"}


def __getattr__(name: str) -> _Any:
    if name in _MODULES:
        return _import_module(f"mhwidgets.{_MODULES[name]}")
    if name in _ON_FIRST_USE:
        return getattr(_import_module(f"mhwidgets.{_ON_FIRST_USE[name]}"), name)
    raise AttributeError(f"module 'mhwidgets' has no attribute {name!r}")


def _plot_run(*arguments: _Any) -> _Any:
    from mhwidgets.views.chain_plots import plot_chains

    draws, columns, kind, names = arguments
    return plot_chains(draws, columns, kind, names, autocorrelation)


# The core knows nothing of pictures, so it is handed the function that draws a Run.
Run.plotter = _plot_run


def __dir__() -> list[str]:
    return [*globals(), *_ON_FIRST_USE, *_MODULES]
