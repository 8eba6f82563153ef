"""In a lesson's kernel: each explorer that is shown is recorded, at every notch of its controls."""

import io
import itertools
import json
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from warnings import catch_warnings

from IPython.core.interactiveshell import InteractiveShell

from mhwidgets.course.site.dials import MOST_COMBINATIONS, Dial, dials_for
from mhwidgets.course.site.wishes import usual_wishes, wishes_from, wishes_in
from mhwidgets.explorers.base import Explorer
from mhwidgets.explorers.base.slow_work import finish
from mhwidgets.explorers.base.understudy import understudy
from mhwidgets.views import still
from mhwidgets.views.bundle import Bundle, Control, Notches
from mhwidgets.views.pack import Json

MIME = "application/vnd.mhwidgets.recording+json"
_LARGE = 500_000  # bytes of one run
_ROOM = 3_000_000  # bytes, for the combinations that nobody asked for


def record_next_cell(folder: str, text: str, given: Mapping[str, object] | None) -> None:
    """From now on, an explorer is shown by recording it in `folder`-1, `folder`-2 and so on."""
    shell, numbers = InteractiveShell.instance(), itertools.count(1)

    def show(explorer: Explorer[Any]) -> None:
        shown = record(explorer, Path(f"{folder}-{next(numbers)}"), text, given)
        shell.display_pub.publish({MIME: shown})

    formatters: Any = shell.display_formatter
    formatters.ipython_display_formatter.for_type(Explorer, show)


def record(
    explorer: Explorer[Any], folder: Path, text: str, given: Mapping[str, object] | None = None
) -> Json:
    """Write the still, the index and the parts, and return what a page must know of them."""
    scene = explorer.scene
    if given is not None:
        tries = [wishes_from(given, explorer)]
    else:
        asked = wishes_in(text, explorer)
        seed = [wish for wish in asked if wish.name == "seed"]
        tries = [asked] * (asked != seed) + [usual_wishes(explorer) + seed]
    for wishes in tries:
        dials = dials_for(wishes, explorer)
        bundle, places = _combinations(explorer, dials)
        shown, places = _live_controls(dials, places, bundle.packed)
        if any(control.kind != "button" for control in shown):
            break

    folder.mkdir(parents=True)
    files = {str(number): part for number, part in enumerate(bundle.parts())}
    files["index"] = bundle.index(shown, places)
    for name, data in files.items():
        script = f"document.currentScript.data = {json.dumps(data, separators=(',', ':'))};\n"
        (folder / f"{name}.js").write_text(script, encoding="utf-8")
    picture = still.image(scene)
    still.few_colors(picture).save(folder / "still.png", optimize=True)
    size = {"width": picture.width, "height": picture.height, "room": round(scene.height)}
    return {"folder": folder.name, "description": scene.description, **size}


def _combinations(explorer: Explorer[Any], dials: Sequence[Dial]) -> tuple[Bundle, list[Notches]]:
    """The scenes and their places. The explorer as it stands is first, and what it refuses is out.

    Each control is moved alone, and then come the combinations that the text may ask for, all with
    two seeds. The others follow while there is room, unless a notch makes their runs much larger.
    """
    twin, before = understudy(explorer), explorer._values()
    start = tuple(dial.start for dial in dials)

    def moved(notches: Sequence[int]) -> set[tuple[int, int]]:
        return set(enumerate(notches)) - set(enumerate(start))

    def place(notches: Sequence[int], hidden: set[str]) -> Notches:
        return tuple(None if d.name in hidden else n for d, n in zip(dials, notches, strict=True))

    def add(notches: Sequence[int]) -> None:
        twin._trait_values.update(before)
        changes = {dials[k].name: dials[k].values[notch] for k, notch in moved(notches)}
        # The lesson's own functions may fail in any way, or print, at another setting.
        with suppress(Exception), catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            twin._store(changes)
            # A new target may bring its own step, but the slider on the page has not moved.
            if swept := twin._changed_since(before) & {d.name for d in dials} - set(changes):
                twin._store({name: before[name] for name in swept})
            if (at := place(notches, twin._hidden())) not in places:
                bundle.add(twin._scene(finish(twin._work())))
                places.append(at)

    bundle, places = Bundle([explorer.scene]), [place(start, explorer._hidden())]
    every = sorted(itertools.product(*(range(len(d.values)) for d in dials)), key=lambda n: n[-1:])
    seed = next((k for k, dial in enumerate(dials) if dial.name == "seed"), -1)
    musts = [each for each in every if seed < 0 or each[seed] in dials[seed].asked]
    usual, large = bundle.size, set()
    for notches in (each for each in musts if len(moved(each)) == 1):
        size = bundle.size
        add(notches)
        if bundle.size - size > max(3 * usual, _LARGE):
            large |= moved(notches)
    for notches in musts:
        others = {(k, notch) for k, notch in moved(notches) if k != seed}
        if len(others) == 1 or all(notch in dials[k].asked for k, notch in others):
            add(notches)
    limit = bundle.size + _ROOM
    for notches in every:
        if bundle.size < limit and len(places) < MOST_COMBINATIONS and not moved(notches) & large:
            add(notches)
    return bundle, places


def _live_controls(
    dials: Sequence[Dial], places: Sequence[Notches], scenes: Sequence[Json]
) -> tuple[list[Control], list[Notches]]:
    """Take away a control wherever it changes nothing, and any notch that has no scene."""
    live, columns = [], []
    for k, dial in enumerate(dials):
        column = []
        for at, own in zip(places, scenes, strict=True):
            beside = [
                scene for to, scene in zip(places, scenes, strict=True) if _in_line(at, to, k)
            ]
            column.append(None if beside and all(scene == own for scene in beside) else at[k])
        if len(used := sorted({notch for notch in column if notch is not None})) > 1:
            live.append(replace(dial.control, values=[dial.control.values[n] for n in used]))
            columns.append([None if notch is None else used.index(notch) for notch in column])
    return live, [tuple(column[i] for column in columns) for i in range(len(places))]


def _in_line(one: Notches, two: Notches, k: int) -> bool:
    """Whether moving control k alone leads from one to the other."""
    same = [a == b or None in (a, b) for a, b in zip(one, two, strict=True)]
    return not same.pop(k) and all(same)
