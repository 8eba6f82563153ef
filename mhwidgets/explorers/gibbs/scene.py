"""GibbsExplorer's picture: the staircase with its conditionals, the traces, the autocorrelation."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from mhwidgets.explorers.base import panels
from mhwidgets.explorers.base.survey import Survey
from mhwidgets.sampling.checks import percent
from mhwidgets.sampling.diagnostics import convergence
from mhwidgets.sampling.run import Run
from mhwidgets.sampling.types import Array, Floats, Integers
from mhwidgets.views.layers import Arrows, Bars, Curve, Layer, Points
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.timing import Move, Words, appear, current, glide, grow, upto

LAGS = 30
MOST_SLICES = 2000  # half-steps that come with a slice through a surveyed density
_STAIRS = 24  # half-steps of the path on show
_LOG_ZERO = -700.0  # stands in for the log of a density of zero


@dataclass(frozen=True, eq=False)
class Staircase:
    """One chain with its half-steps. `rho` is None unless the target is the bivariate normal."""

    run: Run
    survey: Survey
    rho: float | None
    random: bool
    walks: tuple[bool, ...]  # for each variable, whether it has a Metropolis update

    @cached_property
    def path(self) -> Floats:
        """The start, and then the state after each half-step."""
        return np.concatenate([self.run.starts, self.run.half_steps.reshape(-1, 2)])

    @cached_property
    def moved(self) -> Integers:
        """The coordinate that each half-step updates."""
        return self.run.updated.ravel()

    @cached_property
    def held(self) -> Floats:
        """The value of the other coordinate."""
        return np.where(self.moved, self.path[1:, 0], self.path[1:, 1])

    @property
    def names(self) -> list[str]:
        return list(self.run.names) if self.rho is None else ["x₁", "x₂"]


def exact_autocorrelation(rho: float, lags: int | Integers, random: bool) -> float | Array:
    """Of either coordinate of the bivariate normal, from sweep to sweep."""
    if not random:
        return rho ** (2 * lags)
    # On average a random update shrinks x₁ + x₂ by (1 + ρ)/2, and x₁ − x₂ by (1 − ρ)/2.
    return ((1 + rho) / 2) ** (2 * lags + 1) + ((1 - rho) / 2) ** (2 * lags + 1)


def gibbs_scene(stairs: Staircase, n: int) -> Scene:
    """A frame is a half-step. `n` is the number of sweeps that the finished run will have."""
    plane = _plane(stairs)
    correlations = convergence.autocorrelation(stairs.run.draws[0, :, 0], LAGS, warn=False)
    memory = _autocorrelation(stairs, correlations)
    return Scene(
        [[plane, *_trace(stairs, 0, n)], [plane, *_trace(stairs, 1, n)], [plane, memory, memory]],
        widths=(5, 4, 1.1),
        heights=(150, 150, 170),
        frames=2 * stairs.run.n,
        frame_name="Half-step",
        speed=3,
        caption=_words(stairs),
        summary=_summary(stairs, correlations),
        description="A Gibbs chain: its staircase path and its draws on the target, the trace and "
        "histogram of each variable, and the autocorrelation of the first.",
    )


def _plane(stairs: Staircase) -> Panel:
    x, y = stairs.path.T
    across, up = (panels.value_axis(stairs.survey, i, name) for i, name in enumerate(stairs.names))
    upright, first = stairs.moved == 1, slice(_STAIRS + 1)
    rail = (
        np.where(upright, x[1:], across.low),
        np.where(upright, up.low, y[1:]),
        np.where(upright, x[1:], across.high),
        np.where(upright, up.high, y[1:]),
    )
    layers = [
        panels.cloud(x[2::2], y[2::2], rows=upto(0.5), label="Draws", motion=appear()),
        *panels.landscape(stairs.survey),
        Curve(x[first], y[first], color="extra", width=2.5, only="whole"),
        Curve(
            x,
            y,
            rows=upto(lead=1, last=_STAIRS),
            color="extra",
            width=1.5,
            only="step",
            motion=appear(),
        ),
        Points(x[0], y[0], size=6, marker="diamond", color="extra", label="Start, path"),
        Arrows(*rail, head=False, dash=True, width=1, color="proposal", **panels.NOW),
        *_conditionals(stairs, across, up),
        Arrows(
            x[:-1],
            y[:-1],
            x[1:],
            y[1:],
            color="accepted",
            width=3,
            label="Move",
            motion=grow(0.3),
            **panels.NOW,
        ),
        Points(x[1:], y[1:], size=4.5, color="target", motion=glide(0.3), **panels.NOW),
    ]
    title = "Draws, and the staircase path"
    equal = stairs.rho is not None and panels.similar_spans(across, up)
    return Panel(across, up, layers, title=title, equal=equal, pick="start")


def _conditionals(stairs: Staircase, across: Axis, up: Axis) -> list[Layer]:
    """Each half-step's conditional density, standing on the line along which it moves."""
    moved, held = stairs.moved, stairs.held
    low, high = np.array([[up.low, up.high], [across.low, across.high]])[moved].T
    rise = 0.16 * (high - low)
    rise[held + rise > high] *= -1  # near the edge it hangs the other way, to stay in view
    curve = partial(Curve, only="step", color="proposal", fill=0.25, label="Conditional")
    if stairs.rho is not None:  # one bell for each direction, moved from place to place
        z = np.linspace(-3.6, 3.6, 37)
        along = np.pad(math.sqrt(1 - stairs.rho**2) * z, 1, mode="edge")
        bell = np.pad(np.exp(-(z**2) / 2), 1)
        first, second = (np.where(moved == i, stairs.rho * held, np.nan) for i in (0, 1))
        return [
            curve(along, bell, move=Move(first, held, sy=rise)),
            curve(bell, along, move=Move(held, second, sx=rise)),
        ]
    if stairs.survey.grid is None:
        return []
    moved, held, rise = moved[:MOST_SLICES], held[:MOST_SLICES], rise[:MOST_SLICES]
    places, heights = _slices(stairs.survey.grid, moved, held)
    places = np.pad(places, [(0, 0), (1, 1)], mode="edge")
    outline = held[:, None] + rise[:, None] * np.pad(heights, [(0, 0), (1, 1)])
    x, y = np.where(moved[:, None], [outline, places], [places, outline])
    return [curve(x, y, rows=current(places.shape[1]))]


def _slices(
    grid: tuple[Floats, Floats, Floats], moved: Integers, held: Floats
) -> tuple[Floats, Floats]:
    """Slices of height 1 through a surveyed density, interpolated on the log scale."""
    x, y, density = grid
    log_density = np.log(np.maximum(density, math.exp(_LOG_ZERO - 1)))
    places, heights = np.full((2, len(held), max(len(x), len(y))), np.nan)
    for index, (along, other, rows) in enumerate([(x, y, log_density), (y, x, log_density.T)]):
        chosen = (moved == index) & (other[0] <= held) & (held <= other[-1])
        row = np.interp(held[chosen], other, np.arange(len(other)))
        below = np.minimum(row.astype(int), len(other) - 2)
        empty = rows.max(axis=1) <= _LOG_ZERO  # at the edge of the support, use the row inside
        share = np.select([empty[below], empty[below + 1]], [1, 0], row - below)[:, None]
        logs = (1 - share) * rows[below] + share * rows[below + 1]
        top = logs.max(axis=1, keepdims=True)
        places[chosen, : len(along)] = along
        heights[chosen, : len(along)] = np.where(top > _LOG_ZERO, np.exp(logs - top), np.nan)
    return places, heights


def _trace(stairs: Staircase, index: int, n: int) -> list[Panel]:
    states, name = stairs.path[::2, index], stairs.names[index]
    layers = [Curve(np.arange(len(states)), states, rows=upto(0.5, lead=1), width=1.2)]
    up = panels.value_axis(stairs.survey, index, name)
    trace = Panel(panels.time_axis(n, "Sweep", frames_each=2), up, layers, title=f"Trace of {name}")
    return [trace, panels.margin_panel(stairs.survey, index, states[1:], upto(0.5), n)]


def _autocorrelation(stairs: Staircase, measured: Floats) -> Panel:
    layers: list[Layer] = [Bars(np.arange(len(measured)), measured, thickness=0.6)]
    if stairs.rho is not None:
        lags = np.arange(LAGS + 1)
        exact = exact_autocorrelation(stairs.rho, lags, stairs.random)
        layers.append(Curve(lags, exact, color="target", dash=True, label="Exact autocorrelation"))
    return Panel(
        Axis(-0.7, LAGS + 0.7, "Lag, in sweeps", whole=True),
        Axis(-0.3, 1.05, "Correlation", ticks={0: "0", 0.5: "0.5", 1: "1"}),
        layers,
        title=f"Autocorrelation of {stairs.names[0]}, whole run",
    )


def _words(stairs: Staircase) -> Words:
    moved, path = stairs.moved, stairs.path
    old, new = (np.where(moved, each[:, 1], each[:, 0]) for each in (path[:-1], path[1:]))
    values: dict[str, ArrayLike] = {"held": stairs.held, "old": old, "new": new}
    values |= {"sweep": np.arange(len(moved)) // 2 + 1, "a": stairs.names[0], "b": stairs.names[1]}
    digits = [int(np.clip(3 - np.log10(high - low), 0, 15)) for low, high in stairs.survey.limits]
    source = "its full conditional"
    if stairs.rho is not None:
        values["mean"], digits = stairs.rho * stairs.held, [2, 2]
        source = f"N(ρ × {{held:.2f}}, 1 − ρ²) = N({{mean:.2f}}, {1 - stairs.rho**2:.3g})"
    templates = []
    for index, (this, other) in enumerate([("{a}", "{b}"), ("{b}", "{a}")]):
        own = f".{digits[index]}f"
        opening = f"Sweep {{sweep:,.0f}}{', by a coin toss' * stairs.random}: hold {other} = "
        opening += f"{{held:.{digits[1 - index]}f}}, and "
        change = f"{this} moves from {{old:{own}}} to {{new:{own}}}."
        if stairs.walks[index]:
            opening += f"try a Metropolis step in {this}.\n"
            templates += [
                f"{opening}Accepted: {change}",
                f"{opening}Rejected: {this} stays at {{old:{own}}}.",
            ]
        else:
            templates += 2 * [f"{opening}draw {this} from {source}.\n{change} Nothing is rejected."]
    return Words(templates, 2 * moved + (old == new), **values)


def _summary(stairs: Staircase, correlations: Floats) -> str:
    run, name = stairs.run, stairs.names[0]
    text = f"{run.n:,} sweep{'s' * (run.n > 1)}."
    if any(stairs.walks):
        share = percent(run.acceptance_rate)
        text += f" The Metropolis updates accepted {share} of their candidates."
    if np.isnan(correlations).any():
        reason = convergence.obstacle(run.draws[:, :, 0])
        return f"{text} There is no autocorrelation of {name} to show: {reason}."
    text += f" The lag-1 autocorrelation of {name} is {panels.number(correlations[1], 'z.2f')}"
    if stairs.rho is not None:
        text += f" (exact: {exact_autocorrelation(stairs.rho, 1, stairs.random):.2f})"
    return f"{text}, and its effective sample size is {convergence.ess(run.draws[0, :, 0]):,.0f}."
