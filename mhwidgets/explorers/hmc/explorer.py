"""HMCExplorer: its settings, and the run that they ask for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mhwidgets.explorers.base import panels
from mhwidgets.explorers.base.chain_settings import Start
from mhwidgets.explorers.base.clicks import Clicks, rounded
from mhwidgets.explorers.base.controls import Changes
from mhwidgets.explorers.base.number_text import Position, read_point, read_rows, write_point
from mhwidgets.explorers.base.python_code import script
from mhwidgets.explorers.base.settings import (
    Count,
    Pair,
    Seed,
    Setting,
    SingleStep,
    Slider,
    Switch,
    Text,
)
from mhwidgets.explorers.base.slow_work import Work, follow
from mhwidgets.explorers.base.step_scale import Scale, Usual
from mhwidgets.explorers.base.target_explorer import SteppedExplorer, continuous_targets
from mhwidgets.explorers.hmc.nuts_scene import nuts_scene
from mhwidgets.explorers.hmc.scene import Flight, hmc_scene
from mhwidgets.explorers.hmc.tuned_settings import only_diverges, tuned_settings
from mhwidgets.sampling import checks
from mhwidgets.sampling.hmc import hmc_stream, nuts_stream
from mhwidgets.sampling.hmc.mass import Mass
from mhwidgets.sampling.hmc.sampler import TUNED_JITTER
from mhwidgets.sampling.run import Run
from mhwidgets.sampling.run.stream import Stream
from mhwidgets.sampling.targets import TargetLike
from mhwidgets.sampling.types import ByName, GradientLike, StartLike
from mhwidgets.views.scene import Scene

MOST_STEPS = 50_000  # draws times leapfrog steps
MOST_NUMBERS = 1_000_000  # that, times dimensions
_Masses = Position | tuple[tuple[float, ...], ...]


class _Unchosen(int):
    """The default seed in the signature, told from the same number when a user gives it."""


_NO_SEED = _Unchosen(1)


class _Mass(Text[_Masses]):
    """A number, a diagonal or a matrix. Semicolons part the rows of a typed matrix."""

    def clean(self, value: object, explorer: HMCExplorer) -> _Masses:
        if isinstance(value, str):
            rows = read_rows(self.key, value.strip("; "), None)
            value = rows if len(rows) > 1 else rows[0]
        mass = checks.array(self.key, 1 if value is None else value).astype(float)
        Mass.read(mass, np.size(explorer.start))
        return tuple(map(tuple, mass.tolist())) if mass.ndim == 2 else read_point("", mass, None)

    def text(self, value: _Masses) -> str:
        return "; ".join(map(write_point, np.atleast_2d(value)))


class HMCExplorer(SteppedExplorer[Flight]):
    """Watch Hamiltonian Monte Carlo, as a whole run or one leapfrog step at a time.

    target: a gallery name, a log-density function, a SciPy distribution or a `Target`.
    step: the size ε of a leapfrog step. If you give none, a target of your own that is very wide or
        narrow gets one to suit it.
    leapfrog: the number L of steps in a trajectory, at most 100.
    start: the first state. By default, the target's own.
    n: the number of draws. `n` times `leapfrog` is at most 50,000.
    seed: fixes the random numbers, so that the same settings give the same picture. If you give
        none, the donut from its own start takes 0, whose first trajectory is a long one.
    gradient: a function for the log density's gradient. By default it is the target's, or else
        finite differences.
    mass: M, as a number, a diagonal or a matrix. By default, 1.
    jitter: each trajectory's step is uniform within this fraction of `step`.
    pair: in more than two dimensions, the two coordinates to show, by name or counted from 0.
    nuts: let the no-U-turn sampler choose L. It is not tuned, so `step` and `mass` stay yours.
    max_depth: the most doublings of its trajectory. Each doubling is a frame.

    For your own target, the Tune button sets `start`, `step` and `mass` from a short tuning run.
    It also turns `jitter` on.

    Each of these is a trait. A trajectory takes `leapfrog + 2` frames: its momentum, each step,
    and the decision. A target in one dimension is shown with position against momentum.
    """

    HINT = "Click the target to choose the start. Press Step or Play to follow each trajectory."
    FIRST = ("step", "leapfrog", "max_depth", "start", "nuts")
    USUAL_STEP = Usual(0.25)
    IF_STRANDED = "Press Tune, or start it at ({point}) with a smaller step."

    gradient = Setting[GradientLike | None]()
    step = SingleStep("Step size ε", 0.01, 3)
    leapfrog = Count("Leapfrog steps L", 1, 100, slider=True)
    max_depth = Count("Most doublings", 1, 10, slider=True)
    start = Start()
    nuts = Switch("NUTS")
    mass = _Mass("Mass", 90)
    jitter = Slider("Jitter", 0, 1, 0.05)
    n = Count("Draws", 1, MOST_STEPS)
    pair = Pair("Show", lambda e: panels.coordinate_names(e._target, np.size(e.start)))
    seed = Seed()

    def __init__(
        self,
        target: TargetLike = "donut",
        step: float = USUAL_STEP,
        leapfrog: int = 15,
        start: StartLike | str | None = None,
        n: int = 50,
        seed: int | None = _NO_SEED,
        *,
        gradient: GradientLike | None = None,
        mass: ArrayLike | ByName | None = None,
        jitter: float = 0.0,
        pair: tuple[int | str, int | str] = (0, 1),
        nuts: bool = False,
        max_depth: int = 8,
    ) -> None:
        if seed is _NO_SEED:
            seed = 0 if isinstance(target, str) and target == "donut" and start is None else 1
        self._clicks = Clicks()
        self._tuned_to: dict[str, object] = {}
        dynamics = {"step": step, "leapfrog": leapfrog, "gradient": gradient, "mass": mass}
        chain = {"start": start, "n": n, "seed": seed, "jitter": jitter}
        super().__init__(
            target=target, pair=pair, nuts=nuts, max_depth=max_depth, **dynamics, **chain
        )

    @property
    def run(self) -> Run:
        """The Run on show, with its trajectories."""
        return self.result.run

    def code(self) -> str:
        """The few lines of Python that reproduce what is shown."""
        usual: dict[str, object] = {"gradient": None, "mass": 1.0}
        call = "nuts({target}, {start}, {n}, adapt=0, step={step}, max_depth={max_depth}, "
        if not self.nuts:
            usual["jitter"] = 0.0
            call = "hmc({target}, {start}, {n}, step={step}, leapfrog={leapfrog}, "
        more = "".join(f"{k}={{{k}}}, " for k, v in usual.items() if getattr(self, k) != v)
        values = self._values() | {"start": self._as_given(self.start)}
        return script(f"run = mh.{call}{more}seed={{seed}}, trajectories=True)", **values)

    def _target_names(self) -> list[str]:
        return continuous_targets()

    def _adjust(self, changes: dict[str, object]) -> None:
        target = changes.get("target", self.target)
        if self._resolve(target).support == "integer":
            raise ValueError(
                f"target {checks.show(target)} is on the integers, which have no gradient. "
                "Choose a continuous target, or use MetropolisExplorer."
            )
        if "target" in changes:
            self._clicks = Clicks()
            for name in ("start", "gradient", "mass"):
                changes.setdefault(name, None)
            changes.setdefault("pair", (0, 1))
        changes.setdefault("pair", self.pair)  # checked again, as the dimension may change

    def _store(self, changes: dict[str, object]) -> None:
        if "target" in changes:  # What was tuned for the last target goes with it.
            for name, usual in (("step", self.USUAL_STEP), ("jitter", 0.0)):
                if getattr(self, name) == self._tuned_to.get(name):
                    changes = {name: usual} | changes
        super()._store(changes)
        chosen = changes.get("start") is not None or changes.get("mass") is not None
        if "target" not in changes or chosen or self.step != self._default_step():
            return
        target = self._target
        is_model = target.parameters is not None or target.bounds is not None
        if is_model and only_diverges(target, self.start, self.step, self.gradient):
            super()._store(self._tuned())

    def _tuned(self) -> dict[str, object]:
        settings = tuned_settings(self._target, self.start, self.gradient)
        # A good mass gives all directions much the same period, which one length of path may match.
        if not self.jitter:
            settings["jitter"] = TUNED_JITTER
        self._tuned_to = self._tuned_to | settings
        return settings

    def _buttons(self) -> dict[str, Callable[[], Changes]]:
        return {**super()._buttons(), "Tune": self._tuned}

    def _suited_step(self, scale: Scale) -> float:
        return scale.single_step(float(self.USUAL_STEP))

    def _step_unit(self) -> float:
        scale = self._scale() if np.ndim(self.mass) < 2 else None  # A full mass sets the scale.
        return float(10.0 ** np.log10(scale.width.min()).round()) if scale else 1

    def _hidden(self) -> set[str]:
        unused = {"leapfrog", "jitter"} if self.nuts else {"max_depth"}
        if isinstance(self.target, str):
            unused.add("Tune")
        return unused if np.size(self.start) > 2 else unused | {"pair"}

    def _picked(self, name: str, x: float, y: float) -> Changes:
        click = rounded(self._clickable(name), x, y)
        return {"start": self._clicks.move(self.start, click, self.pair)}

    def _stream(self) -> Stream:
        # NUTS seldom uses all the room that is set aside for a trajectory, so it is allowed more.
        length, room = (2**self.max_depth - 1, 4) if self.nuts else (self.leapfrog, 1)
        most = min(room * MOST_STEPS, MOST_NUMBERS // np.size(self.start))
        if self.n * length > most:
            steps = f"up to {length} (max_depth = {self.max_depth})" if self.nuts else length
            raise ValueError(
                f"n = {self.n:,} draws of {steps} leapfrog steps are more than the {most:,} steps "
                f"that an explorer holds. Lower either, or use mh.{'nuts' if self.nuts else 'hmc'}."
            )
        sample = partial(hmc_stream, leapfrog=self.leapfrog, jitter=self.jitter)
        if self.nuts:
            sample = partial(nuts_stream, adapt=0, max_depth=self.max_depth)
        return sample(
            *(self._target, self.start, self.n),
            step=self.step,
            gradient=self.gradient,
            seed=self.seed,
            mass=self.mass,
            trajectories=True,
        )

    def _compute(self) -> Work[Flight]:
        start, dim, stream = self.start, np.size(self.start), self._stream()
        mass, shown = Mass.read(self.mass, dim), self._clicks.typed(start)
        return self._surveyed(
            follow(stream), start, lambda found, run: Flight(run, found.including(shown), mass)
        )

    def _scene(self, result: Flight) -> Scene:
        names = panels.coordinate_names(self._target, result.run.dim)
        scene = nuts_scene if result.run.sampler == "nuts" else hmc_scene
        return scene(result, names, self.n, self.pair)
