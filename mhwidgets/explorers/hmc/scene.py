"""HMCExplorer's picture: trajectories on the target, the energy along each, and its error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mhwidgets.explorers.base import panels
from mhwidgets.explorers.base.survey import Survey
from mhwidgets.sampling.checks import percent
from mhwidgets.sampling.diagnostics import convergence
from mhwidgets.sampling.hmc.algorithm import DIVERGENCE
from mhwidgets.sampling.hmc.mass import Mass
from mhwidgets.sampling.run import Run
from mhwidgets.sampling.types import Array, Floats
from mhwidgets.views.layers import Arrows, Curve, Layer, Points, hline
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.timing import Rows, Words, appear, between, glide, grow, upto

_CHANGES = (-50_000, -1000, -30, -3, 0, 3, 30, 1000, 50_000)
_LITTLE_ENERGY = 0.05  # a tenth of the mean kinetic energy of one coordinate
_ERROR_TICKS = {-1: "−1", 0: "0", 1: "1", 30: "30", DIVERGENCE: "1,000"}


@dataclass(frozen=True, eq=False)
class Flight:
    """One chain, laid out with a row for each frame.

    A trajectory has L + 2 rows: its start with a new momentum, L leapfrog steps, and the decision.
    """

    run: Run
    survey: Survey
    mass: Mass

    @property
    def leapfrog(self) -> int:
        return int(self.run.energies.shape[2]) - 1

    @property
    def period(self) -> int:
        return self.leapfrog + 2

    @cached_property
    def stage(self) -> NDArray[np.int_]:
        """Each row's place in its trajectory."""
        return np.arange(self.run.n * self.period) % self.period

    @cached_property
    def so_far(self) -> Rows:
        """The rows of the trajectory under way."""
        frames = np.arange(len(self.stage) + 1)
        return between(np.maximum(frames - 1, 0) // self.period * self.period, frames)

    @cached_property
    def error(self) -> Floats:
        """H less its value at the start. Past a blow-up it is infinite."""
        energies = self.run.energies[0]
        return np.where(np.isnan(energies), np.inf, energies - energies[:, :1])

    @cached_property
    def kinetic(self) -> Floats:
        p = self.run.momenta[0]
        with np.errstate(all="ignore"):
            scaled = p @ self.mass.factor if self.mass.full else p * self.mass.factor
            return np.asarray((scaled**2).sum(axis=-1) / 2)

    def along(self, values: Floats) -> Floats:
        """Rows from `(n, L + 1)` values. The decision's row is NaN, which breaks a line."""
        return np.column_stack([values, np.full(len(values), np.nan)]).ravel()

    def each(self, values: Array) -> Array:
        """Rows from one value for each trajectory."""
        return np.repeat(values, self.period)

    def outcomes(self, x: Floats, y: Floats, size: float) -> list[Layer]:
        """A mark for each finished trajectory, by what became of it."""
        yes, diverged = self.run.accepted[0], self.run.divergent[0]
        mark = partial(Points, x, y, rows=upto(1 / self.period))
        lost = partial(mark, color="rejected", size=size + 1.5)
        return [
            mark(where=yes, size=size, color="accepted", label="Accepted"),
            lost(where=~yes & ~diverged, marker="cross", label="Rejected"),
            lost(where=diverged, marker="ring", label="Divergent"),
        ]


class Plane(NamedTuple):
    """Where trajectories are drawn: their points, and the tip of the momentum's arrow at each."""

    path: Floats
    tips: Floats
    landscape: Sequence[Layer]
    panel: Callable[[list[Layer]], Panel]


def hmc_scene(flight: Flight, names: list[str], n: int, pair: tuple[int, int]) -> Scene:
    """`n` is the length that the run will have when it is finished."""
    target = _paths(flight, plane_of(flight, names, pair))
    return Scene(
        [[target, _energies(flight)], [target, _errors(flight, n)]],
        widths=(1.1, 1),
        heights=(215, 225),
        frames=len(flight.stage),
        frame_name="Frame",
        speed=20,
        caption=_story(flight),
        summary=_summary(flight.run, pair),
        description="Hamiltonian Monte Carlo: each leapfrog trajectory on the target with its "
        "momentum, the potential and kinetic energy along it, and the error in their sum.",
    )


def _phase_plane(flight: Flight) -> Survey:
    """The joint density of one coordinate and its momentum."""
    found, sd = flight.survey, np.sqrt(flight.mass.matrix.item())
    x, p = np.linspace(*found.limits[0], 121), np.linspace(-4 * sd, 4 * sd, 121)
    plane = Survey((found.limits[0], (p[0], p[-1])))
    if 0 not in found.marginals:
        return plane
    density = np.outer(np.exp(-((p / sd) ** 2) / 2), np.interp(x, *found.marginals[0]))
    return replace(plane, grid=(x, p, density))


def plane_of(flight: Flight, names: list[str], pair: tuple[int, int]) -> Plane:
    """Two coordinates, or in one dimension the position and the momentum."""
    run, found = flight.run, flight.survey
    positions, momenta = run.positions[0], run.momenta[0]
    title = "Trajectories" if run.dim == 2 else f"Trajectories in 2 of {run.dim} coordinates"
    if run.dim == 1:
        found, names, title = _phase_plane(flight), [*names, "Momentum p"], "Position and momentum"
        positions = np.concatenate([positions, momenta], axis=-1)
        momenta = np.concatenate([momenta, 0 * momenta], axis=-1)
    across, up = (panels.value_axis(found, index, names[index]) for index in pair)
    spans = np.array([across.high - across.low, up.high - up.low])
    path = positions[..., pair]
    path = np.where(np.abs(path - path[:, :1]) < 100 * spans, path, np.nan)
    masses = np.diag(flight.mass.matrix) if flight.mass.full else flight.mass.matrix
    # An arrow for a typical momentum is about a tenth of the picture long.
    typical = np.sqrt(np.mean(masses[list(pair[: run.dim])]))
    tips = path + momenta[..., pair] * 0.09 * spans.min() / typical
    panel = partial(Panel, across, up, title=title, equal=bool(np.isclose(*spans)), pick="start")
    return Plane(path, tips, panels.landscape(found, swap=pair[0] > pair[1]), panel)


def _paths(flight: Flight, plane: Plane) -> Panel:
    run, path, tips = flight.run, plane.path, plane.tips
    (x, y), (x1, y1) = (map(flight.along, np.moveaxis(a, -1, 0)) for a in (path, tips))
    begin, end, yes = path[:, 0].T, path[:, -1].T, run.accepted[0]
    verdict = (*map(flight.each, begin), *map(flight.each, end))
    moved = (flight.stage > flight.leapfrog) & flight.each(yes)
    stayed = (flight.stage > flight.leapfrog) & ~moved
    finished = between(0, np.arange(len(x) + 1) // flight.period * flight.period)
    kept_x, kept_y = np.where(yes, end, begin)
    size = float(np.clip(7.5 - 2 * np.log10(run.n), 2, 4))
    layers = [
        *plane.landscape,
        Curve(x, y, rows=finished, width=1, alpha=float(np.clip(18 / run.n, 0.08, 0.4))),
        *flight.outcomes(kept_x, kept_y, size),
        Points(*begin[:, 0], size=7, marker="diamond", color="extra", label="Start"),
        Curve(x, y, rows=flight.so_far, width=2.5, label="Trajectory", motion=grow()),
        Points(x, y, rows=flight.so_far, size=3, motion=appear()),
        Arrows(*verdict, where=moved, color="accepted", width=2.5, motion=grow(), **panels.NOW),
        Arrows(
            *verdict,
            where=stayed,
            color="rejected",
            width=2.5,
            dash=True,
            motion=grow(),
            **panels.NOW,
        ),
        Arrows(
            x,
            y,
            x1,
            y1,
            color="proposal",
            width=3,
            label="Momentum p",
            motion=glide(),
            **panels.NOW,
        ),
        Points(x, y, size=5.5, color="target", motion=glide(), **panels.NOW),
    ]
    return plane.panel(layers)


def _energies(flight: Flight) -> Panel:
    def height(change: ArrayLike) -> Floats:
        """Even for small changes and logarithmic beyond, so that a few fixed axes hold them all."""
        return np.asarray(np.arcsinh(np.clip(change, -1e6, 1e6) / 1.5))

    with np.errstate(all="ignore"):
        kinetic = flight.kinetic - flight.kinetic[:, :1]
        changes = height([flight.error - kinetic, kinetic, flight.error])
    potential, kinetic, total = map(flight.along, changes)
    # Only a divergent trajectory may leave the picture.
    largest = np.abs(np.nan_to_num(changes[:, ~flight.run.divergent[0]])).max(initial=0)
    reach = next((top for top in (8, 100, 2000, 1e5) if height(top) > largest), 2e6)
    ticks = {float(height(at)): panels.number(at, ",.0f") for at in _CHANGES if abs(at) < reach}
    line = partial(Curve, flight.stage, rows=flight.so_far, motion=grow())
    layers = [
        line(potential, color="extra", label="Potential U"),
        line(kinetic, color="proposal", dash=True, label="Kinetic K"),
        line(total, color="text", width=2.5, label="Total H"),
    ]
    return Panel(
        Axis(0, flight.leapfrog, "Leapfrog step", whole=True),
        Axis(-float(height(reach)), float(height(reach)), "Change", ticks=ticks),
        layers,
        title=Words("Energy in trajectory {t:.0f}", t=_numbers(flight)),
    )


def _stretch(error: ArrayLike) -> Floats:
    """A scale that is even near zero and logarithmic beyond, to show 0.1 beside 1,000."""
    return np.asarray(np.arcsinh(np.clip(error, -20, 5 * DIVERGENCE) / 0.1))


def _errors(flight: Flight, n: int) -> Panel:
    time = _numbers(flight) - 1 + flight.stage / flight.leapfrog
    ends = np.arange(1.0, flight.run.n + 1), _stretch(flight.run.energy_error[0])
    layers = [
        hline(float(_stretch(DIVERGENCE)), color="rejected", width=1, dash=True),
        Curve(
            time,
            flight.along(_stretch(flight.error)),
            rows=upto(),
            width=1,
            color="text",
            alpha=0.6,
        ),
        *flight.outcomes(*ends, size=3 if n <= 100 else 2),
    ]
    early = [(k * flight.period, Axis(0, 1.02 * k, "Trajectory", whole=True)) for k in (5, 20)]
    ticks = {float(_stretch(error)): label for error, label in _ERROR_TICKS.items()}
    return Panel(
        Axis(0, 1.02 * n, "Trajectory", whole=True, early=early[: (n > 5) + (n > 40)]),
        Axis(-6.5, 13, "ΔH", ticks=ticks),
        layers,
        title="Energy error: over 1,000 is a divergence",
    )


def _numbers(flight: Flight) -> Array:
    return flight.each(np.arange(1, flight.run.n + 1))


def _story(flight: Flight) -> Words:
    run, stage = flight.run, flight.stage
    with np.errstate(all="ignore"):
        potential = flight.along(run.energies[0] - flight.kinetic)
    kinetic, error = flight.along(flight.kinetic), flight.along(flight.error)
    deciding = stage > flight.leapfrog
    error = np.where(deciding, flight.each(run.energy_error[0]), error)
    energy = "\nU = {U:.3g}, K = {K:.3g}, H = U + K = {H:.3g}"
    drift = ", energy error {e:+.3g}"
    leap = f"Trajectory {{t:.0f}}, leapfrog step {{k:.0f}} of {flight.leapfrog}."
    ending = "Trajectory {t:.0f} ends with energy error ΔH = {e:+.3g}.\nr = exp(−ΔH) = {r:.3g}, "
    begin = "Trajectory {t:.0f} begins with a new momentum, p ~ N(0, M)."
    slow = flight.each(flight.kinetic.max(axis=1) < _LITTLE_ENERGY) & ~deciding
    cases = {
        begin + " By chance it is small." + energy: (stage == 0) & slow,
        begin + energy: stage == 0,
        leap + "\nIt has flown off, or left the target's support.": ~deciding & ~(error < 1e30),
        leap + " It drew little momentum, so it moves slowly." + energy + drift: slow,
        leap + energy + drift: ~deciding,
        "Trajectory {t:.0f} diverged: its energy error is over 1,000.\nr = 0: stay": flight.each(
            run.divergent[0]
        ),
        ending + "u = {u:.3g}, u < r: move": flight.each(run.accepted[0]),
        ending + "u = {u:.3g}, u > r: stay": deciding,
    }
    with np.errstate(all="ignore"):
        values = {"U": potential, "K": kinetic, "H": potential + kinetic, "e": error}
    values |= {"r": flight.each(run.ratio[0]), "u": flight.each(run.uniform[0])}
    first_true = np.argmax(list(cases.values()), axis=0)
    return Words(list(cases), first_true, t=_numbers(flight), k=stage, **values)


def _summary(run: Run, pair: tuple[int, int]) -> str:
    text = (
        f"{percent(run.acceptance_rate)} of {run.n:,} trajectories were accepted and "
        f"{run.divergences:,} diverged, for {run.evaluations:,} gradient evaluations."
    )
    return text + ess_sentence(run, pair)


def ess_sentence(run: Run, pair: tuple[int, int]) -> str:
    """The ESS of the coordinates on show, to end a summary."""
    if run.n < 200:  # too few for an ESS worth quoting
        return ""
    sizes = [convergence.ess(run.draws[0, :, index], warn=False) for index in pair[: run.dim]]
    if np.isnan(sizes).any():
        return " The chain never moved, so it has no ESS."
    return f" The ESS is {' and '.join(f'{s:,.0f}' for s in sizes)}."
