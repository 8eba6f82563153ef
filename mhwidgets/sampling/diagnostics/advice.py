"""What to try next with a run that fails its checks, in terms of the sampler that made it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from mhwidgets.sampling.checks import percent
from mhwidgets.sampling.diagnostics.convergence import ess
from mhwidgets.sampling.targets.bounds import Bounds
from mhwidgets.sampling.types import Floats

# What moved the chain, and so what can be changed. "walk" is any proposal with a step that `adapt`
# can tune, and "fixed" is a sampler whose caller chooses only the length.
Kernel: TypeAlias = Literal[
    "walk", "langevin", "independence", "own", "hmc", "gibbs", "fixed", "unknown"
]

CUT_SHORT = "reached the depth limit"  # in the warning of NUTS
_LOW_RATE, _HIGH_RATE = 0.15, 0.7
_ELONGATED = 5  # the draws' length over their width
LADDER_GAP = 0.05  # two rungs that swap less often than this are too far apart


@dataclass(frozen=True)
class Ladder:
    """The ladder of a tempered run."""

    rungs: int
    hottest: float
    least_swap_rate: float


@dataclass(frozen=True)
class Setup:
    """How the draws were made."""

    kernel: Kernel = "unknown"
    tuning_steps: int = 0
    block_rates: tuple[float, ...] = ()  # the acceptance rate of each metropolis_step
    trimmed: bool = False  # more draws were discarded or thinned away than are left
    slider: int | None = None  # the burn-in of an explorer
    scale: Bounds | None = None  # on which steps are measured, if it is not the draws' own
    ladder: Ladder | None = None


def for_slow_mixing(
    draws: Floats, worst: int, times: float, rate: float | None, setup: Setup
) -> str:
    """For a high R-hat or a low ESS in column `worst`, which needs `times` as many draws."""
    draws = setup.scale.to_unbounded(draws) if setup.scale else draws
    if burn_in := _burn_in(draws):
        mend = f"drop them with run.discard({burn_in})"
        if setup.slider is not None:
            mend = f"set the burn-in to {setup.slider + burn_in}"
        return f"The early draws are still on their way: {mend}."
    if setup.ladder and setup.ladder.least_swap_rate < LADDER_GAP:
        found = (
            f"The ladder has a gap: one pair swaps {setup.ladder.least_swap_rate:.1%} of the time."
        )
        return f"{found} {for_a_gap(setup.ladder.rungs, bool(setup.tuning_steps))}"
    if gap := _gap_between_modes(draws[:, :, worst]):
        found = "Each chain keeps to a mode of its own, so it will hardly help to run longer."
        if setup.ladder:
            hotter = min(setup.ladder.hottest / 100, 0.001)
            return f"{found} Try hottest={hotter:.1g} and adapt=4000, with no ladder or rungs."
        if setup.kernel == "walk":
            jump = f"Try a step of about {gap:.2g}, which can jump between them"
            return f"{found} {jump}, or mh.tempering."
        labels = "If the modes differ only in their labels, sort the labels in each draw."
        cure = " Otherwise mh.tempering can cross between them."
        return f"{found} {labels}{cure * (setup.kernel in ('hmc', 'langevin'))}"
    longer = f"about {max(math.ceil(times), 2)} times as long"
    change = _ladder_change(setup) if setup.ladder else _change(draws, rate, setup)
    advice = f"{change} Failing that, run {longer}." if change else f"Run {longer}."
    if setup.trimmed and not change:
        fewer = "lower the burn-in" if setup.slider is not None else "discard or thin less"
        advice = f"Few of the draws are left: {fewer}, or run {longer}."
    if times > 60 and not change and setup.kernel != "fixed":
        advice += " If the draws only spread further, check that the target is proper."
    return advice


def for_divergences(setup: Setup, warnings: Sequence[str]) -> str:
    """For HMC trajectories that diverged. No step cures those that the run blamed on a bound."""
    for text in warnings:
        if cause := text.partition("trajectories diverged. ")[2]:
            return cause
    remain = "If divergences remain, reparametrise the model, so that it has no narrow neck."
    if setup.kernel == "fixed":
        return "Rescale the data, or choose a narrower prior."
    if setup.tuning_steps:
        return f"Set target_acceptance=0.99, which tunes to a smaller step. {remain}"
    return f"Try a smaller step, or let adapt=1000 choose it. {remain}"


def for_a_gap(rungs: int, tuned: bool) -> str:
    """For two rungs of a tempering ladder that hardly ever swap."""
    if tuned:
        return f"Try rungs={max(2 * rungs, 8)} with no ladder of your own, and a longer adapt."
    return "Try more rungs, and let adapt=2000 space them."


def for_a_stuck_chain(setup: Setup) -> str:
    """For a parameter that never moved."""
    if setup.kernel == "independence":
        mend = "start nearer the centre, with a proposal that is wider than the target"
    elif setup.kernel == "fixed" or (setup.kernel == "gibbs" and not setup.block_rates):
        mend = "run longer or from another start, and check the code that draws it"
    else:
        mend = "try a much smaller step, or another start"
    return f"Unless it is meant to be constant, {mend}."


def _change(draws: Floats, rate: float | None, setup: Setup) -> str | None:
    """A change of settings that would make each draw worth more, if one is evident."""
    if setup.block_rates:
        return _block_change(setup.block_rates)
    if rate is None or math.isnan(rate) or setup.kernel in ("fixed", "gibbs"):
        return None
    if setup.kernel == "independence":
        wide = "Centre the proposal on the target, and make it a little wider than the target."
        return (
            wide if rate < 0.5 or ess(draws, warn=False).min() < 0.05 * draws[..., 0].size else None
        )
    if setup.tuning_steps:
        poor = not (rate > 0.5 if setup.kernel == "hmc" else 0.1 < rate < 0.75)
        brief = setup.tuning_steps < (200 if setup.kernel == "hmc" else 200 * draws.shape[2])
        fair = 0.2 if setup.kernel == "hmc" else 0.15 / draws.shape[2]  # ESS for each draw
        brief = brief and ess(draws, warn=False).min() < fair * draws[..., 0].size
        more = max(5 * setup.tuning_steps, 2000)
        return f"The tuning was too short: try adapt={more}." if poor or brief else None
    if setup.kernel == "hmc":
        slow = rate < 0.5 or ess(draws, warn=False).min() < 0.2 * draws[..., 0].size
        return "Add adapt=1000, which tunes the step and the mass." if slow else None
    if setup.kernel in ("walk", "langevin"):
        return _walk_change(draws, rate, setup)
    return _step_change(rate, draws.shape[2])


def _ladder_change(setup: Setup) -> str | None:
    """Draws from several modes are long and thin, and that says nothing of the step."""
    return None if setup.tuning_steps else "Add adapt=2000, which tunes the steps and the ladder."


def _walk_change(draws: Floats, rate: float, setup: Setup) -> str | None:
    """In a long, thin target, a low acceptance rate is no reason to take smaller steps."""
    dim = draws.shape[2]
    adapt = f"adapt={max(2000, 500 * dim)}"
    thin = dim > 1 and rate * draws.shape[1] * len(draws) > 5 * dim**2 and _is_elongated(draws)
    shape = "The target is much longer than it is wide"
    if setup.slider is not None:
        if thin and rate > 0.3:
            return f"{shape}: try a larger step, about 4 times the size."
        if thin:
            return f"{shape}, so no one step suits it: set the tuning steps, {adapt}."
    elif thin:
        return f"{shape}, so no one step suits it: add {adapt} to learn its shape."
    elif setup.kernel == "langevin" or (dim > 1 and rate < _LOW_RATE):
        fine = 0.4 < rate < 0.8
        return None if fine else f"{_accepted(rate)}: add {adapt} to tune the step."
    return _step_change(rate, dim)


def _step_change(rate: float, dim: int, whose: str = "") -> str | None:
    """Acceptance falls as 1 / step in each dimension, and rejections of a short step as step."""
    if rate < _LOW_RATE:
        factor = max((0.4 / max(rate, 1e-3)) ** (1 / dim), 2)
        return (
            f"{_accepted(rate)}{whose}: try a smaller step, about 1/{_round(factor)} of the size."
        )
    if rate > _HIGH_RATE:
        factor = 0.7 / max(1 - rate, 0.007)
        return (
            f"{_accepted(rate)}{whose}: try a larger step, about {_round(factor)} times the size."
        )
    return None


def _block_change(rates: tuple[float, ...]) -> str | None:
    worst = int(
        np.argmax([max(_LOW_RATE / (r + 1e-9), (1 - _HIGH_RATE) / (1 - r + 1e-9)) for r in rates])
    )
    number = f" number {worst + 1}" if len(rates) > 1 else ""
    return _step_change(rates[worst], 1, f" in metropolis_step{number}")


def _burn_in(draws: Floats) -> int:
    """Twice the steps that chains from far out took to reach the later draws, or 0 if none did."""
    n = draws.shape[1]
    low, high = np.quantile(draws[:, n // 2 :], [0.05, 0.95], axis=(0, 1))
    far = (np.abs(draws[:, 0] - (low + high) / 2) > 2 * (high - low)) & (high > low)
    inside = (low <= draws) & (draws <= high)
    arrival = np.where(inside.any(axis=1), inside.argmax(axis=1), n)[far].max(initial=0)
    if not max(n / 200, 3) < arrival < 0.4 * n:
        return 0
    return int(min(_round(2 * arrival), n // 2))


def _gap_between_modes(chains: Floats) -> float:
    """The distance between chains that each mix well but hardly overlap, or else 0."""
    late = chains[:, chains.shape[1] // 2 :]
    gaps = np.diff(np.sort(late.mean(axis=1)))
    if not gaps.max(initial=0) > 2.5 * late.std(axis=1).max():
        return 0
    return float(gaps.max()) if ess(late.T[None], warn=False).min() > 20 else 0


def _is_elongated(draws: Floats) -> bool:
    late = draws[:, draws.shape[1] // 4 :]
    rows = (late - late.mean(axis=(0, 1))).reshape(-1, draws.shape[2])
    variances = np.linalg.eigvalsh(np.cov(rows.T / (np.abs(rows).max() or 1)))
    return bool(variances[-1] > _ELONGATED**2 * variances[0])


def _accepted(rate: float) -> str:
    share = f"Only {rate:.1%}" if rate < _LOW_RATE else percent(rate)
    return f"{share} of proposals were accepted"


def _round(number: float) -> int:
    """To a whole number of at most two figures."""
    return round(float(f"{number:.2g}"))
