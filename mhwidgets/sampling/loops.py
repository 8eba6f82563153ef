"""Faster forms of the Metropolis–Hastings loop. Each makes the same decisions as the plain one."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mhwidgets.sampling.checks import Floats
from mhwidgets.sampling.density import Density, State
from mhwidgets.sampling.proposals import Independence
from mhwidgets.sampling.run import Records

# The log density of each candidate, and the numbers of the steps that were accepted.
Decisions = tuple[Sequence[float], list[int]]


def walk(
    density: Density, x: State, current: float, jumps: NDArray[Any], log_u: Floats
) -> Decisions:
    """A random walk that notes as little as it can. `walk_records` works out the rest."""
    log_density, x, moves = density.unchecked, density.state(x), []
    values: list[float] = []
    for jump, threshold in zip(density.each(jumps), log_u.tolist(), strict=True):
        try:
            value = log_density(x + jump)
        except Exception as error:
            raise density.failure(error, x + jump) from error
        if type(value) is not float:
            value = float(value) if isinstance(value, float) else density.number(value, x + jump)
        if threshold < value - current:
            x += jump  # Afresh, since the function may have changed its argument.
            current = value if value < math.inf else density.number(value, x)
            moves.append(len(values))
        values.append(value)
    return values, moves


def walk_records(x: State, current: float, jumps: NDArray[Any], decisions: Decisions) -> Records:
    """Everything about a stretch of a walk. The states are running sums of the accepted jumps."""
    values, moves = np.fromiter(decisions[0], float), np.fromiter(decisions[1], np.intp)
    visited = np.concatenate([[x], jumps.take(moves, axis=0)]).cumsum(axis=0)
    records, before = _records(visited, current, values, moves)
    records["proposed"] = visited.take(before, axis=0) + jumps
    records["log_ratio"] = values - records["current_log_density"]
    return records


def independent(
    density: Density, proposal: Independence, x: State, current: float, noise: Floats, log_u: Floats
) -> Records:
    """The independence sampler, whose candidates can all be evaluated before any is judged."""
    candidates = noise.astype(density.dtype)
    values = density.many(candidates)
    log_q = proposal.log_q(np.concatenate([[x], candidates]), x).tolist()
    here, q_here, moves, log_ratios = current, log_q[0], [], []
    for t, (value, q, threshold) in enumerate(
        zip(values.tolist(), log_q[1:], log_u.tolist(), strict=True)
    ):
        log_ratios.append(value - here + (q_here - q))
        if threshold < log_ratios[-1]:
            here, q_here = value, q
            moves.append(t)
    visited = np.concatenate([[x], candidates[moves]])
    records, _ = _records(visited, current, values, np.array(moves, dtype=np.intp))
    return records | {"proposed": candidates, "log_ratio": np.array(log_ratios)}


def _records(
    visited: NDArray[Any], current: float, values: Floats, moves: NDArray[np.intp]
) -> tuple[Records, NDArray[np.intp]]:
    """The records that follow from the states visited, and which of them each step began at."""
    accepted = np.zeros(len(values), dtype=bool)
    accepted[moves] = True
    after = accepted.cumsum()
    before = after - accepted
    return {
        "draws": visited.take(after, axis=0),
        "accepted": accepted,
        "current_log_density": np.concatenate([[current], values[moves]])[before],
        "proposed_log_density": values,
    }, before
