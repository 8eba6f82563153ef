"""TemperingExplorer: its settings, and the run that they ask for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mhwidgets.explorers.base import panels
from mhwidgets.explorers.base.chain_settings import Adapt, Start
from mhwidgets.explorers.base.clicks import Clicks, rounded
from mhwidgets.explorers.base.controls import Changes
from mhwidgets.explorers.base.python_code import script
from mhwidgets.explorers.base.settings import Choice, Count, LogSlider, Seed, Step
from mhwidgets.explorers.base.size_limit import check_room
from mhwidgets.explorers.base.slow_work import Memo, Work, follow
from mhwidgets.explorers.base.step_scale import Usual
from mhwidgets.explorers.base.survey import Survey, survey
from mhwidgets.explorers.base.target_explorer import SteppedExplorer
from mhwidgets.explorers.tempering.scene import Profile, Tempered, ladder_axis, tempering_scene
from mhwidgets.sampling.metropolis.tempering import tempering_stream
from mhwidgets.sampling.run import Run
from mhwidgets.sampling.targets import TargetLike
from mhwidgets.sampling.types import StartLike
from mhwidgets.views.scene import Scene

MOST_DRAWS = 20_000
MOST_RUNGS = 12
MOST_NUMBERS = 2_000_000  # draws times rungs times dimensions


class _Coordinate(Choice[str]):
    def clean(self, value: object, explorer: TemperingExplorer) -> str:
        names = explorer._coordinates()
        return names[0] if value is None else super().clean(value, explorer)

    def carry_over(self, value: str, explorer: TemperingExplorer) -> str:
        names = explorer._coordinates()
        return value if value in names else names[0]


class TemperingExplorer(SteppedExplorer[Tempered]):
    """Watch hot walkers carry a cold chain between modes that it could never cross alone.

    target: a gallery name, a log-density function, a SciPy distribution or a `Target`.
    rungs: the number of walkers, at most 12. One rung is plain Metropolis.
    hottest: the smallest power β to which the target is raised.
    step: the cold walker's step size. A hot walker's is step / √β.
    start: the first state. By default, the target's own.
    n: the number of draws, at most 20,000.
    seed: fixes the random numbers, so that the same settings give the same picture.
    adapt: that many steps come first, tune every step size and space the rungs.
    coordinate: in several dimensions, the name of the one to show.

    Each of these is a trait: `explorer.rungs = 3` moves the slider and redraws.
    """

    HINT = (
        "Click the ladder to choose the start. Press Step to see the swaps and the moves in turn."
    )
    FIRST = ("rungs", "hottest", "step")
    KEEPS_WORK_AHEAD = True
    USUAL_STEP = Usual(1.5)

    rungs = Count("Rungs", 1, MOST_RUNGS, slider=True)
    hottest = LogSlider("Hottest β", 1e-4, 0.9)
    step = Step("Step size", 0.01, 100)
    start = Start()
    n = Count("Draws", 1, MOST_DRAWS)
    adapt = Adapt()
    coordinate = _Coordinate("Show", lambda explorer: explorer._coordinates())
    seed = Seed()

    def __init__(
        self,
        target: TargetLike = "far_modes",
        rungs: int = 5,
        hottest: float = 0.01,
        step: StartLike = USUAL_STEP,
        start: StartLike | str | None = None,
        n: int = 5000,
        seed: int | None = 1,
        *,
        adapt: int = 0,
        coordinate: str | None = None,
    ) -> None:
        self._clicks = Clicks()
        self._wider, self._profiled = Memo[Survey](), Memo[Profile]()
        chain = {"step": step, "start": start, "n": n, "seed": seed, "adapt": adapt}
        super().__init__(
            target=target, rungs=rungs, hottest=hottest, coordinate=coordinate, **chain
        )

    @property
    def run(self) -> Run:
        """The Run on show, with every rung's draws."""
        return self.result.run

    def code(self) -> str:
        """The few lines of Python that reproduce what is shown."""
        return script(
            "run = mh.tempering({target}, {start}, {n}, step={step}, seed={seed}, "
            + "adapt={adapt}, " * bool(self.adapt)
            + "rungs={rungs}, hottest={hottest})",
            **self._values() | {"start": self._as_given(self.start)},
        )

    def _target_names(self) -> list[str]:
        return ["far_modes", *super()._target_names()]

    def _coordinates(self) -> list[str]:
        return panels.coordinate_names(self._target, np.size(self.start))

    def _adjust(self, changes: dict[str, object]) -> None:
        if "target" in changes:
            self._clicks = Clicks()
            changes.setdefault("start", None)
            if isinstance(self.step, tuple):
                changes.setdefault("step", self.USUAL_STEP)

    def _hidden(self) -> set[str]:
        return set() if np.size(self.start) > 1 else {"coordinate"}

    def _picked(self, name: str, x: float, y: float) -> Changes:
        place, index = rounded(self._clickable(name), x, y)[0], self._index
        return {"start": self._clicks.move(self.start, (place, place), (index, index))}

    @property
    def _index(self) -> int:
        return self._coordinates().index(self.coordinate)

    def _compute(self) -> Work[Tempered]:
        start, dim = self.start, np.size(self.start)
        given = f"with {self.rungs} rungs in {dim:,} dimensions"
        check_room(self.n, MOST_NUMBERS // (dim * self.rungs), given, "mh.tempering")
        stream = tempering_stream(
            *(self._target, start, self.n, self.step, self.seed),
            adapt=self.adapt,
            rungs=self.rungs,
            hottest=self.hottest,
            every_rung=True,
        )
        done = yield from self._surveyed(follow(stream), start, Tempered)
        return (yield from self._with_profile(done) if dim == 1 else self._with_all_modes(done))

    def _with_profile(self, done: Tempered) -> Work[Tempered]:
        """Add log π across the ladder, far into the tails that the survey rounds to zero."""
        target, found = self._target, done.survey
        axis = ladder_axis(found, 0)
        key = target, axis.low, axis.high
        if not (profile := self._profiled.get(key)):
            x = np.linspace(axis.low, axis.high, 501)[1:-1]
            x, parts = np.unique(x.round()) if found.integer else x, []
            for first in range(0, len(x), 20):
                points = x[first : first + 20].reshape(-1, *np.shape(self.start))
                parts.append(target.evaluate(points, strict=False))
                yield 0.98, lambda: done
            bounds = None if found.integer else target.bounds_for(1)
            jacobian = 0 * x
            if bounds and not bounds.has_intervals:
                jacobian = bounds.log_jacobian(bounds.to_unbounded(x[:, None]))
            profile = self._profiled.keep(key, Profile(x, np.concatenate(parts), jacobian))
        return replace(done, profile=profile)

    def _with_all_modes(self, done: Tempered) -> Work[Tempered]:
        """In several dimensions a survey can miss a mode. If the draws found one, survey again."""
        target, draws = self._target, done.run.draws[0, done.run.n // 10 :]
        key = target, done.run.dim
        found = self._wider.get(key) or done.survey
        low, high = np.transpose(found.limits)
        if not target.limits and np.mean(((draws < low) | (draws > high)).any(axis=1)) > 0.03:
            limits = found.including(np.quantile(draws, [0.002, 0.998], axis=0)).limits
            for latest in survey(
                replace(target, limits=limits), np.array(self.start), found.integer
            ):
                found = latest
                yield 0.98, lambda: done
            self._wider.keep(key, found)
        return replace(done, survey=found)

    def _scene(self, result: Tempered) -> Scene:
        return tempering_scene(result, self._index, self.coordinate, self.n)
