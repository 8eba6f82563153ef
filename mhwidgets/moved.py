"""Keeps the module paths of earlier releases working, for old programs and old pickles."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# Each old module, and the one or several that now hold its names.
MOVED = {
    "course": "course.nbgrader_course",
    "explorers.base": "explorers.base.explorer",
    "explorers.classifier": "explorers.classifier.explorer",
    "explorers.classifier_scene": "explorers.classifier.scene",
    "explorers.controls": "explorers.base.controls",
    "explorers.convergence": "explorers.convergence.explorer explorers.convergence.starts",
    "explorers.convergence_scene": "explorers.convergence.scene explorers.convergence.checkpoints",
    "explorers.dartboard": "explorers.darts.dartboard",
    "explorers.darts": "explorers.darts.explorer",
    "explorers.darts_scene": "explorers.darts.scene",
    "explorers.export": "explorers.base.export",
    "explorers.gibbs": "explorers.gibbs.explorer",
    "explorers.gibbs_scene": "explorers.gibbs.scene",
    "explorers.hmc": "explorers.hmc.explorer",
    "explorers.hmc_scene": "explorers.hmc.scene",
    "explorers.integrands": "explorers.integration.integrands explorers.integration.quadrature",
    "explorers.integration": "explorers.integration.explorer",
    "explorers.integration_scene": "explorers.integration.scene",
    "explorers.ising": "explorers.ising.explorer explorers.ising.scene",
    "explorers.live": "explorers.base.explorer explorers.base.job",
    "explorers.markov_chain": "explorers.markov_chain.explorer",
    "explorers.markov_scene": "explorers.markov_chain.scene",
    "explorers.matrix_editor": "explorers.markov_chain.matrix_editor",
    "explorers.matrix_text": "explorers.markov_chain.matrix_text",
    "explorers.message": "explorers.base.message",
    "explorers.metropolis": "explorers.metropolis.explorer",
    "explorers.metropolis_scene": "explorers.metropolis.scene",
    "explorers.one_chain": "explorers.base.chain_settings explorers.base.clicks",
    "explorers.parts": "explorers.base.panels",
    "explorers.point_text": "explorers.base.number_text",
    "explorers.pooling": "explorers.pooling.explorer",
    "explorers.pooling_scene": "explorers.pooling.scene",
    "explorers.proposal_layers": "explorers.metropolis.proposal_layers",
    "explorers.random_walk": "explorers.random_walk.explorer",
    "explorers.random_walk_scene": "explorers.random_walk.scene",
    "explorers.settings": "explorers.base.settings",
    "explorers.shrinkage": "explorers.shrinkage.explorer",
    "explorers.shrinkage_scene": "explorers.shrinkage.scene explorers.shrinkage.table",
    "explorers.sliders": "explorers.base.sliders",
    "explorers.source": "explorers.base.python_code",
    "explorers.state_graph": "explorers.markov_chain.state_graph",
    "explorers.survey": "explorers.base.survey",
    "explorers.targeted": "explorers.base.target_explorer explorers.base.clicks",
    "explorers.trials": "explorers.tuning.equal_cost_runs",
    "explorers.tuning": "explorers.tuning.explorer",
    "explorers.tuning_scene": "explorers.tuning.scene",
    "explorers.work": "explorers.base.slow_work explorers.base.size_limit",
    "grading.diagnosis": "grading.transition_test.diagnosis",
    "grading.estimates": "grading.checks.monte_carlo grading.checks.importance",
    "grading.evidence": "grading.transition_test.e_values",
    "grading.feedback": "grading.returned_numbers",
    "grading.gibbs": "grading.checks.gibbs",
    "grading.guard": "grading.runner.time_limit",
    "grading.hastings": "grading.checks.hastings",
    "grading.hmc": "grading.checks.hmc",
    "grading.isolation": "grading.runner.isolation",
    "grading.judge": "grading.transition_test.exam grading.transition_test.sitting",
    "grading.metropolis": "grading.checks.metropolis",
    "grading.repeating": "grading.transition_test.repeated_kernels",
    "grading.rhat": "grading.checks.rhat",
    "grading.runner": "grading.runner.answer grading.runner.decorator",
    "grading.scalar": "grading.checks.accept_reject grading.checks.scalar_targets",
    "grading.states": "grading.transition_test.returned_chains grading.returned_states",
    "grading.stationary": "grading.checks.stationary",
    "grading.trial": (
        "grading.transition_test.trial_and_events grading.transition_test.grouped_steps"
    ),
    "lessons": "course.lessons",
    "models.darts.reading": "models.darts.typed_scores",
    "models.densities": "models.gallery.densities",
    "models.gallery": "models.gallery.named_targets",
    "models.grouped": "models.radon.grouped_data",
    "models.pending": "models.model_stream",
    "models.radon": (
        "models.radon.partial_pooling models.radon.least_squares models.radon.minnesota"
    ),
    "models.radon_collapsed": "models.radon.collapsed",
    "models.radon_gibbs": "models.radon.conditionals",
    "models.sparse": (
        "models.sparse.regression "
        "models.sparse.data_sets "
        "models.sparse.enumeration "
        "models.sparse.point_estimates"
    ),
    "views.marks": "views.still.marks",
    "views.still": "views.still.with_matplotlib",
    "models.sparse_design": "models.sparse.design",
    "models.sparse_priors": "models.sparse.priors",
    "models.tables": "models.tables.regression_data models.tables.columns",
    "sampling.arviz_export": "sampling.run.arviz_export",
    "sampling.choosing": "sampling.metropolis.proposal_reader sampling.metropolis.own_proposal",
    "sampling.conditionals": "sampling.gibbs.conditionals",
    "sampling.coverage": "sampling.targets.coverage",
    "sampling.density": "sampling.targets.density",
    "sampling.diagnostics": "sampling.diagnostics.convergence",
    "sampling.distributions": "sampling.targets.scipy_distributions",
    "sampling.estimate": "sampling.run.estimate",
    "sampling.gibbs": "sampling.gibbs.sampler",
    "sampling.gradients": "sampling.targets.gradients",
    "sampling.hmc": "sampling.hmc.sampler sampling.hmc.chain",
    "sampling.hmc_tuning": "sampling.hmc.step_and_mass_tuning",
    "sampling.integrand": "sampling.monte_carlo.integrand",
    "sampling.integrator": "sampling.hmc.integrator sampling.hmc.mass",
    "sampling.lookahead": "sampling.metropolis.lookahead",
    "sampling.loops": "sampling.metropolis.fast_loops",
    "sampling.markov": "sampling.markov.finite_chain",
    "sampling.metropolis": "sampling.metropolis.sampler",
    "sampling.monte_carlo": "sampling.monte_carlo.estimators",
    "sampling.parallel": "sampling.run.executors",
    "sampling.points": "sampling.run.starts",
    "sampling.probabilities": "sampling.markov.probabilities",
    "sampling.progress": "sampling.run.progress",
    "sampling.proposals": "sampling.metropolis.proposals",
    "sampling.randomness": "sampling.run.seeds",
    "sampling.run": "sampling.run.run",
    "sampling.simulate": "sampling.markov.simulation",
    "sampling.stream": "sampling.run.stream",
    "sampling.summary": "sampling.diagnostics.summary",
    "sampling.targets": "sampling.targets.target",
    "sampling.tuning": "sampling.metropolis.proposal_tuning sampling.run.adaptation",
    "sampling.verdict": "sampling.diagnostics.verdict",
    "sampling.weights": "sampling.monte_carlo.weights",
}

_PARENTS = {old.rpartition(".")[0] for old in MOVED} - {""}


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "mhwidgets" or not (old in MOVED or old in _PARENTS):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, _Gone(name, __file__))
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = _StillThere(name, spec.origin)
        return spec


class _Gone(SourceFileLoader):
    """An old path with no file: the new module itself or, if there are several, a view of them."""

    def exec_module(self, module: ModuleType) -> None:
        homes = _homes(self.name)
        if len(homes) == 1:
            sys.modules[self.name] = homes[0]
        else:
            vars(module).update(__doc__=homes[0].__doc__, __getattr__=partial(_find, self.name))


class _StillThere(SourceFileLoader):
    """An old path that is still a module or a package: it also answers to its old names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module).setdefault("__getattr__", partial(_find, self.name))


def _homes(module: str) -> list[ModuleType]:
    homes = MOVED.get(module.removeprefix("mhwidgets."), "").split()
    return [import_module(f"mhwidgets.{home}") for home in homes]


def _find(module: str, name: str) -> object:
    if f"{module}.{name}".removeprefix("mhwidgets.") in MOVED:
        return import_module(f"{module}.{name}")
    for home in _homes(module):
        if name in vars(home) and (name == "__all__" or not name.startswith("__")):
            return vars(home)[name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


sys.meta_path.insert(0, _Finder())
