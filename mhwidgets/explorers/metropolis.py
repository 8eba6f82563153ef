"""MetropolisExplorer: its settings, and the run that they ask for."""

from dataclasses import replace
from typing import Any

import numpy as np

from mhwidgets.explorers import parts
from mhwidgets.explorers.controls import Changes
from mhwidgets.explorers.metropolis_scene import Walk, metropolis_scene
from mhwidgets.explorers.proposal_layers import proposal_layers
from mhwidgets.explorers.settings import Choice, Count, Pair, Point, Seed, Step
from mhwidgets.explorers.source import script
from mhwidgets.explorers.targeted import TargetExplorer, including
from mhwidgets.explorers.work import Work, follow, warn_of
from mhwidgets.sampling import checks, choosing
from mhwidgets.sampling.metropolis import metropolis_stream
from mhwidgets.sampling.run import Run
from mhwidgets.views.scene import Scene

MOST_DRAWS = 100_000
MOST_NUMBERS = 2_000_000  # draws times dimensions
_LABELS = {
    "cauchy": "Cauchy",
    "student_t": "Student t",
    "lognormal": "log-normal",
    "langevin": "Langevin",
}


class _Proposal(Choice):
    def clean(self, value: Any, explorer: Any) -> Any:
        if not isinstance(value, str):
            return value
        # The sampler decides what suits: a bare function may be on the positive or whole numbers.
        return checks.choice(self.key, value, choosing.NAMES)


class MetropolisExplorer(TargetExplorer[Walk]):
    """Watch Metropolis–Hastings sample a target, as a whole run or one proposal at a time.

    target: a gallery name, a log-density function, a SciPy distribution or a `Target`.
    step, start, proposal, n, seed: as for `metropolis`. `n` is at most 100,000.
    burn_in: the draws left out of the histograms and the ESS; a tenth of `n` by default.
    pair: in more than two dimensions, the two coordinates to show, counted from 0.

    Each of these is a trait: `explorer.step = 3` moves the slider and redraws.
    """

    HINT = "Click the target to choose the start. Press Step to follow one proposal at a time."

    proposal = _Proposal("Proposal", lambda explorer: explorer._proposal_names(), own="your own")
    step = Step("Step size", 0.01, 100)
    start = Point("Start", lambda explorer: explorer._target.dim)
    n = Count("Draws", 1, MOST_DRAWS)
    burn_in = Count("Burn-in", 0, lambda explorer: explorer.n - 1, slider=True)
    pair = Pair("Show", lambda e: parts.coordinate_names(e._target, np.size(e.start)))
    seed = Seed()

    def __init__(
        self,
        target: Any = "normal",
        step: Any = 1.0,
        start: Any = None,
        proposal: Any = None,
        n: int = 5000,
        seed: int | None = 1,
        *,
        burn_in: int | None = None,
        pair: tuple[int, int] = (0, 1),
    ) -> None:
        self._sampled: tuple[tuple[Any, ...], Walk] | None = None
        self._last_click: Any = None
        self._typed_start: Any = None
        chain = {"step": step, "start": start, "proposal": proposal, "n": n, "seed": seed}
        super().__init__(target=target, burn_in=burn_in, pair=pair, **chain)

    @property
    def run(self) -> Run:
        """The Run on show, burn-in included."""
        return self.result.run

    def code(self) -> str:
        """The few lines of Python that reproduce what is shown."""
        step = "step={step}, " if isinstance(self.proposal, str) else ""
        return script(
            "run = mh.metropolis({target}, {start}, {n}, "
            + step
            + "proposal={proposal}, seed={seed})",
            "kept = run.discard({burn_in})",
            **self._values(),
        )

    def _proposal_names(self) -> dict[str, str]:
        names = list(choosing.suitable_proposals(self._target))
        if isinstance(self.proposal, str) and self.proposal not in names:
            names = ["integer"] if self.proposal == "integer" else [*names, self.proposal]
        return {name: _LABELS.get(name, name) for name in names}

    def _adjust(self, changes: dict[str, Any]) -> None:
        target = changes.get("target", self.target)
        if changes.get("start", None if "target" in changes else self.start) is None:
            changes["start"] = self._sensible_start(target, self.start)
        if changes.get("proposal", None if "target" in changes else self.proposal) is None:
            suitable = choosing.suitable_proposals(self._resolve(target))
            keep = "proposal" not in changes and self.proposal in suitable
            changes["proposal"] = self.proposal if keep else suitable[0]
        if "target" in changes:
            self._last_click = None
            changes.setdefault("pair", (0, 1))
            if isinstance(self.step, tuple):
                changes.setdefault("step", 1.0)
        elif "start" in changes:
            changes.setdefault("pair", self.pair)  # checked again, as the dimension may change
        n = checks.count("n", changes.get("n", self.n), 1, MOST_DRAWS)
        if changes.get("burn_in", self.burn_in if self.n and self.burn_in < n else None) is None:
            changes["burn_in"] = n // 10

    def _hidden(self) -> set[str]:
        hidden = set() if isinstance(self.proposal, str) else {"step"}
        return hidden if np.size(self.start) > 2 else hidden | {"pair"}

    def _picked(self, name: str, x: float, y: float) -> Changes:
        assert self._on_screen is not None
        panel, start = self._on_screen.panels[0], np.array(self.start, ndmin=1)
        clicked = parts.rounded(x, panel.x), parts.rounded(y, panel.y)
        start[list(self.pair[: start.size])] = clicked[: start.size]
        self._last_click = tuple(start.tolist()) if np.ndim(self.start) else start.item()
        return {"start": self._last_click}

    def _compute(self) -> Work[Walk]:
        target, start, n = self._target, self.start, self.n
        if n * np.size(start) > MOST_NUMBERS:
            raise ValueError(
                f"n is {n:,}, and in {np.size(start):,} dimensions an explorer holds at most "
                f"{MOST_NUMBERS // np.size(start):,} draws. Use mh.metropolis for longer runs."
            )
        step = self.step if isinstance(self.proposal, str) else 1.0
        key = target, start, n, step, self.proposal, self.seed, self.pair
        if self._sampled and self._sampled[0] == key:  # only the burn-in has moved
            warn_of(self._sampled[1].run)
            return self._sampled[1]
        stream = metropolis_stream(target, start, n, step, self.proposal, self.seed)
        proposal = choosing.make_proposal(self.proposal, step, target, start)
        # The axes make room for a typed start, and never move under a click.
        shown = self._typed_start if start == self._last_click else start
        walk: Walk = yield from self._surveyed(
            follow(stream),
            start,
            lambda found, run: Walk(run, including(found, shown), proposal),
            integer=getattr(proposal, "integer", False),
        )
        walk = replace(walk, guide=(yield from proposal_layers(walk, self.pair)))
        self._sampled, self._typed_start = (key, walk), shown
        return walk

    def _scene(self, result: Walk) -> Scene:
        names = parts.coordinate_names(self._target, result.run.dim)
        return metropolis_scene(result, names, self.n, self.burn_in, self.pair)
