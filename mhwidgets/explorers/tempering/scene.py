"""TemperingExplorer's picture: the ladder and its walkers, the cold chain, and a swap's arithmetic.

A step takes two frames, one for its swaps and one for its moves.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from mhwidgets.explorers.base import panels
from mhwidgets.explorers.base.survey import Survey
from mhwidgets.sampling.checks import percent
from mhwidgets.sampling.diagnostics import convergence
from mhwidgets.sampling.run import Estimate, Run
from mhwidgets.sampling.types import Floats, Integers
from mhwidgets.views.layers import Arrows, Bars, Curve, Labels, Layer, Points, hline
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.theme import chain_color
from mhwidgets.views.timing import Words, appear, between, current, glide, grow, upto

_TALL = 0.72  # a flattened target's peak, where the rungs are 1 apart
_FLOOR = 0.06  # how far above its rung a walker stands


@dataclass(frozen=True, eq=False)
class Profile:
    """log π along a line, and the log Jacobian of a single bound."""

    x: Floats
    log_pi: Floats
    log_jacobian: Floats

    def flattened(self, beta: float) -> Floats:
        """The density that a rung samples, within the picture. The power takes in the Jacobian."""
        with np.errstate(all="ignore"):
            log_p = beta * self.log_pi + (beta - 1) * self.log_jacobian
            log_p = np.where(np.isfinite(log_p), log_p, -np.inf)
            p = np.exp(log_p - log_p.max())
            return np.asarray(np.nan_to_num(p / np.trapezoid(p, self.x)))


@dataclass(frozen=True, eq=False)
class Tempered:
    """One tempered chain, with what is known of its target."""

    survey: Survey
    run: Run
    profile: Profile | None = None  # in one dimension only

    @cached_property
    def states(self) -> Floats:
        """`(n + 1, rungs, dim)`: where each rung's walker began, and then was after each step."""
        run = self.run
        first = run.tuning.rung_draws[0, -1] if run.tuning else run.starts
        return np.concatenate(
            [np.broadcast_to(first, run.rung_draws.shape[2:])[None], *run.rung_draws]
        )

    @cached_property
    def rungs(self) -> Integers:
        """`(n + 1, walkers)`: the rung that each walker is on."""
        swapped = self.run.swapped[0].astype(int)
        shifts = np.pad(swapped, ((0, 0), (0, 1))) - np.pad(swapped, ((0, 0), (1, 0)))
        rows = [list(range(shifts.shape[1]))]
        for shift in shifts.tolist():
            rows.append([k + shift[k] for k in rows[-1]])
        return np.array(rows)


def ladder_axis(found: Survey, index: int, name: str = "") -> Axis:
    """Wider than the target, as the hot walkers roam."""
    axis = panels.value_axis(found, index, name)
    more = 0.25 * (axis.high - axis.low)
    more = np.ceil(more) if found.integer else more
    return replace(axis, low=axis.low - more, high=axis.high + more)


def tempering_scene(result: Tempered, index: int, name: str, n: int) -> Scene:
    """`n` is the length that the run will have when it is finished."""
    ladder = _ladder(result, index, name)
    return Scene(
        [[ladder, _histogram(result, index, name, n)], [ladder, _trace(result, index, name, n)]],
        widths=(6, 4.2),
        heights=(255, 195),
        frames=2 * result.run.n,
        frame_name="Half-step",
        speed=2,
        caption=_arithmetic(result),
        summary=_summary(result, index, name),
        description="Parallel tempering: a ladder of ever flatter targets with a walker on each, "
        "the swaps between them, and the cold chain's histogram and trace.",
    )


def _ladder(result: Tempered, index: int, name: str) -> Panel:
    run, across = result.run, ladder_axis(result.survey, index, name)
    beta, span = run.ladder[0], across.high - across.low
    layers = [layer for k in range(len(beta)) for layer in _rung(result, index, k, across)]
    rates = ["" if np.isnan(rate) else f"↕ {percent(rate)}" for rate in run.swap_rates[0]]
    places = across.high - 0.01 * span, np.arange(len(rates)) + 0.72
    if rates:
        layers.append(Labels(*places, rates, align="right", color="accepted", bold=True, halo=True))
    x = result.states[:, :, index].clip(across.low + 0.012 * span, across.high - 0.012 * span)
    layers += [*_swaps(run, x[:-1]), *_walkers(x, result.rungs, x != result.states[:, :, index])]
    ticks = {k + 0.0: f"{power:.2g}" for k, power in enumerate(beta)}
    up = Axis(-0.15, len(beta), "Power β (cold to hot)", ticks=ticks)
    return Panel(across, up, layers, title="Flattened targets, and swap rates ↕", pick="start")


def _rung(result: Tempered, index: int, k: int, across: Axis) -> list[Layer]:
    """Its draws as bars, under its flattened target if that is known. Both fill the same height."""
    width = (across.high - across.low) / 90
    width = np.ceil(width) if result.survey.integer else width
    edges = np.arange(across.low, across.high + width / 2, width)
    counts = np.histogram(result.states[1:, k, index], edges)[0]
    density = counts / (max(counts.sum(), 1) * width)
    layers: list[Layer] = [hline(k, color="muted", width=0.8)]
    scale = _TALL / (density.max() or 1)
    if profile := result.profile:
        exact = profile.flattened(result.run.ladder[0, k])
        # A pole at a bound, or a peak between two places on the line, must not set the scale.
        scale = _TALL / (np.sort(exact)[-4 if len(exact) > 200 else -1] or 1)
        heights = np.where(profile.log_pi > -np.inf, np.minimum(scale * exact, 0.95), np.nan)
        layers += [Curve(profile.x, k + heights, color="target", width=1.4)]
    tops = k + np.minimum(scale * density, 0.95)
    bars = Bars(edges[:-1] + width / 2, tops, base=k, thickness=width, color="muted", alpha=0.45)
    bars = replace(bars, label="Hot draws") if k else replace(bars, color="sample", alpha=0.55)
    return [replace(bars, only="whole") if profile else bars, *layers]


def _swaps(run: Run, x: Floats) -> list[Layer]:
    """For each pair that was tried, each walker's arrow to the other's rung."""
    steps, colder = np.nonzero(~np.isnan(run.swap_log_ratio[0]))
    t, own = steps.repeat(2), np.column_stack([colder, colder + 1]).ravel()
    other, yes = own + np.tile([1, -1], len(steps)), run.swapped[0][steps, colder].repeat(2)
    frames = np.arange(2 * run.n + 1)
    rows = between(*(np.searchsorted(2 * t + 1, frames, side) for side in ("left", "right")))
    ends = x[t, own], own + _FLOOR, x[t, own], 0.85 * other + 0.15 * own + _FLOOR
    arrows = partial(Arrows, *ends, width=2.5, rows=rows, only="step", motion=grow(0, 0.4))
    return [
        arrows(where=yes, color="accepted", label="Swapped"),
        arrows(where=~yes, color="rejected", dash=True, label="Refused"),
    ]


def _walkers(x: Floats, rungs: Integers, beyond: np.ndarray) -> list[Layer]:
    """Each keeps its colour from rung to rung. One beyond the picture is small, at its edge."""
    frames = np.arange(2 * len(x) - 1)
    moved, swapped = frames // 2, (frames + 1) // 2
    return [
        Points(
            x[moved, own[moved]],
            own[swapped] + _FLOOR,
            size=np.where(beyond[moved, own[moved]], 3.5, 7),
            color=chain_color(walker),
            label="Walkers",
            rows=current(lead=1),
            motion=glide(0.3),
        )
        for walker, own in enumerate(rungs.T)
    ]


def _histogram(result: Tempered, index: int, name: str, n: int) -> Panel:
    found, draws = result.survey, result.states[1:, 0, index]
    bars = panels.histogram(
        found, index, draws, n, rows=upto(0.5), label="Cold draws", motion=appear()
    )
    layers = [
        bars if found.integer else replace(bars, bins=2 * bars.bins, least=min(2 * bars.least, n))
    ]
    up = Axis(0, panels.peak(found, index), "Probability" if found.integer else "Density")
    across = panels.value_axis(found, index, name)
    return Panel(across, up, [*layers, *panels.true_density(found, index)], title="The cold chain")


def _trace(result: Tempered, index: int, name: str, n: int) -> Panel:
    x = result.states[:, 0, index]
    dots = Points(
        np.arange(len(x)), x, size=1.6, alpha=0.5, rows=upto(0.5, lead=1), motion=appear()
    )
    line = Curve(dots.x, x, width=0.6, alpha=0.35, rows=dots.rows, motion=appear())
    up = panels.value_axis(result.survey, index, name)
    return Panel(panels.time_axis(n, frames_each=2), up, [line, dots], title="Its trace")


def _arithmetic(result: Tempered) -> Words:
    """The coldest swap of each step, and then the cold walker's move."""
    run, t = result.run, np.arange(result.run.n)
    beta, heights = run.ladder[0], run.swap_log_density[0]
    k, hotter = np.minimum(t % 2, len(beta) - 1), np.minimum(t % 2 + 1, len(beta) - 1)
    log_r, u, yes = (
        np.pad(each[0], ((0, 0), (0, 1)))[t, k]
        for each in (run.swap_log_ratio, run.swap_uniform, run.swapped)
    )
    swap = (
        "Swap β = {b:.3g}, where log π = {h:.2f}, with β′ = {b1:.3g}, where log π′ = {h1:.2f}?\n"
        "r = exp((β − β′)(log π′ − log π)) = exp({db:.3g} × {dh:.2f}) = {r:.3g}, u = {u:.2f}"
    )
    move = "Each walker takes a Metropolis step on its own rung.\nThe cold one "
    templates = [
        f"{swap} > r: refused",
        f"{swap} < r: swap",
        "The cold walker is beyond the hot walkers' range, so it cannot swap.",
        "No pair of rungs has a turn to swap in this step.",
        f"{move}stays, and its place is the next draw.",
        f"{move}moves, and its new place is the next draw.",
    ]
    offers = np.select([k == hotter, log_r == -np.inf], [3, 2], yes)
    here, there = heights[t, k], heights[t, hotter]
    values = {"b": beta[k], "b1": beta[hotter], "db": beta[k] - beta[hotter], "u": u}
    values |= {"h": here, "h1": there, "dh": there - here, "r": np.exp(np.minimum(log_r, 80))}
    pick = np.column_stack([offers, 4 + run.accepted[0]]).ravel()
    return Words(templates, pick, **{key: each.repeat(2) for key, each in values.items()})


def _summary(result: Tempered, index: int, name: str) -> str:
    found, x = result.survey, result.states[1:, 0, index]
    low, high = found.limits[index]
    cut = round((low + high) / 2, -int(np.log10((high - low) / 4) // 1)) + 0.0
    above = 1.0 * (x > cut)
    text = f"Share of cold draws with {name} > {panels.number(cut, '.10g')}: "
    error = convergence.mcse(above, warn=False)
    text += f"{above.mean():.2f}" if np.isnan(error) else f"{Estimate(above.mean(), error):.2f}"
    if index in found.marginals and not found.integer:
        places, density = found.marginals[index]
        mass = np.r_[0, np.cumsum(np.diff(places) * (density[1:] + density[:-1]))]
        text += f". The target has {1 - np.interp(cut, places, mass) / mass[-1]:.2f}"
    crossings = int(np.count_nonzero(np.diff(above)))
    return f"{text}. Crossings: {crossings:,}."
