"""Work ahead gives the real scenes, leaves the explorer alone, and knows when to stop."""

import asyncio
import copy
import re
import sys
import warnings
from types import SimpleNamespace

import ipywidgets
import numpy as np
import pytest

import mhwidgets as mh
from mhwidgets.explorers.base import Explorer, ahead
from mhwidgets.explorers.base.job import Job
from mhwidgets.explorers.base.settings import Count, Slider
from mhwidgets.explorers.base.slow_work import Memo
from mhwidgets.views.scene import Axis, Panel, Scene

SMALL = {"Tuning": {"budget": 200}, "Ising": {"size": 8, "n": 5}, "Integration": {"n": 100}}
SMALL["Tempering"] = {"n": 100}


class Tally(Explorer):
    """It keeps count of its work, in each way that a subclass might."""

    x = Slider("x", 0, 100, 1)
    y = Count("y", 0, 100, slider=True)

    def __init__(self, extra=lambda explorer: None):
        self.calls, self.notes, self.memo, self.rng = 0, [], Memo(), np.random.default_rng(0)
        self.extra = extra
        super().__init__(x=0, y=0)

    def _compute(self):
        self.calls += 1
        self.notes.append(self.memo.keep(self.x, self.rng.random()))
        yield 0.5, None
        self.extra(self)
        return self.x

    def _scene(self, x):
        return Scene([[Panel(Axis(0, 1), Axis(0, 1), [])]], summary=f"{x} {self.y}", description="")


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    for limit in ("SLOW_NOTCH", "SLOW_GALLERY_NOTCH", "SLOW_CHANGE", "MOST_SECONDS"):
        monkeypatch.setattr(ahead, limit, 1e9)


def assert_same_picture(one, other):
    """NumPy may round a double's last bits differently from one call to the next."""
    assert one["scene"] == other["scene"]
    (data,) = set(other) - {"scene"}
    columns = re.findall(r'"array": "(\w)", "offset": (\d+), "length": (\d+)', one["scene"])
    assert columns
    for kind, offset, length in columns:
        found, wanted = (
            np.frombuffer(p[data], kind, int(length), int(offset)) for p in (one, other)
        )
        np.testing.assert_allclose(found, wanted, rtol=1e-12)


def ask(explorer, name, values, meanwhile=lambda: None):
    request = {"slider": explorer.controls[name].model_id, "values": values, "token": object()}
    return tell(explorer, request, meanwhile)


def tell(explorer, message, meanwhile=lambda: None):
    """The scenes that the player gets for a message."""
    offers = []
    explorer.player.send = lambda content, buffers: offers.append(content | {"buffer": buffers[0]})

    async def story():
        explorer.player._handle_custom_msg(message, [])
        meanwhile()
        while explorer._ahead._scheduled:
            await asyncio.sleep(0.002)

    asyncio.run(story())
    return offers


def move(explorer, name, value):
    explorer.controls[name].set_state({"value": value})  # as the browser does


def test_a_newly_drawn_slider_that_reports_its_notch_changes_nothing():
    explorer = mh.MetropolisExplorer(step=3, n=20)
    run = explorer.run
    move(explorer, "step", 10**0.5)
    assert explorer.run is run
    assert explorer.controls["step"].value == explorer.step == 3


def next_notch(slider):
    if hasattr(slider, "base"):
        return slider.value / slider.base**slider.step
    return slider.value + slider.step


@pytest.mark.parametrize("name", [name for name in dir(mh) if name.endswith("Explorer")])
def test_each_sliders_scene_is_the_one_that_the_move_gives(name, monkeypatch):
    monkeypatch.setattr(getattr(mh, name), "KEEPS_WORK_AHEAD", False)
    explorer = getattr(mh, name)(**SMALL.get(name.removesuffix("Explorer"), {"n": 60}))
    watched = [
        setting
        for setting, control in explorer.controls.items()
        if control.model_id in explorer.player.sliders and setting not in explorer._hidden()
    ]
    assert watched
    for setting in watched:
        explorer.controls[setting].placed = []  # the page has drawn it
        before, value = explorer.player.packed, next_notch(explorer.controls[setting])
        (offer,) = ask(explorer, setting, [value])
        assert explorer.player.packed is before
        move(explorer, setting, value)
        assert_same_picture(offer, explorer.player.packed)
        assert offer["standing"] == explorer.player.standing, setting
    explorer.close()


def test_it_leaves_no_trace():
    explorer, heard = Tally(lambda e: e.x and warnings.warn("Far.", stacklevel=1)), []
    for widget in (explorer, explorer.player, explorer.controls["x"], explorer._message):
        widget.observe(heard.append)
    before = copy.deepcopy((explorer.calls, explorer.notes, vars(explorer.memo), repr(explorer)))
    state = explorer.rng.bit_generator.state
    assert len(ask(explorer, "x", [1, 2])) == 2
    assert (explorer.calls, explorer.notes, vars(explorer.memo), repr(explorer)) == before
    assert (explorer.rng.bit_generator.state, heard) == (state, [])
    move(explorer, "x", 1)
    assert "Far." in explorer._message.value


def test_work_that_fails_or_writes_to_a_widget_or_another_setting_is_left_out():
    explorer = Tally(lambda e: 1 / (e.x - 2))
    assert ['"3.0 0"' in offer["scene"] for offer in ask(explorer, "x", [1, 2, 3])] == [False, True]
    assert explorer.error is None
    explorer.label = ipywidgets.Label("untouched")
    explorer.extra = lambda e: setattr(e.label, "value", "touched")
    assert (ask(explorer, "x", [1]), explorer.label.value) == ([], "untouched")
    explorer = Tally()
    explorer._adjust = lambda changes: changes.update(y=1)
    assert ask(explorer, "x", [1]) == []


def test_only_the_readers_move_of_one_slider_keeps_the_era():
    explorer = Tally(lambda e: 1 / (e.x - 9))

    def keeps_era(change):
        era = explorer.player.standing["era"]
        change()
        return explorer.player.standing["era"] == era

    assert keeps_era(lambda: move(explorer, "x", 3))
    assert not keeps_era(lambda: explorer.update(x=4))
    assert not keeps_era(explorer.update)
    assert not keeps_era(lambda: move(explorer, "x", 9))  # refused
    explorer.observe(lambda _: explorer.update(y=5), "x")
    assert not keeps_era(lambda: move(explorer, "x", 20))


def test_it_gives_way_to_a_change_a_cell_and_closing(monkeypatch):
    explorer = Tally()
    assert ask(explorer, "x", [1], lambda: explorer.update(y=1)) == []
    (offer,) = ask(explorer, "x", [1], lambda: move(explorer, "y", 7))
    assert '"1.0 7"' in offer["scene"]
    with monkeypatch.context() as patch:
        shell = SimpleNamespace(displayhook=SimpleNamespace(exec_result="under way"))
        patch.setattr(sys.modules["IPython"], "get_ipython", lambda: shell)
        assert ask(explorer, "x", [1]) == []
    with monkeypatch.context() as patch:
        patch.setattr(explorer, "_job", "under way")
        assert ask(explorer, "x", [1]) == []
    assert ask(explorer, "x", [1], explorer.close) == []


def test_a_request_is_bounded_in_scenes_bytes_and_time(monkeypatch):
    tried = []
    explorer, many = Tally(lambda e: tried.append(e.x)), list(range(10, 99))
    offers = ask(explorer, "x", many)
    assert len(offers) == ahead.MOST_SCENES
    size = len(offers[0]["scene"]) + len(offers[0]["buffer"])
    monkeypatch.setattr(ahead, "MOST_BYTES", 3 * size)
    assert len(ask(explorer, "x", many)) == 3
    monkeypatch.setattr(ahead, "MOST_SECONDS", 1e-9)
    assert len(ask(explorer, "x", many)) <= 1
    monkeypatch.setattr(ahead, "MOST_SECONDS", 1e9)
    monkeypatch.setattr(ahead, "MOST_BYTES", size - 1)
    tried.clear()
    assert ask(explorer, "x", many) == ask(explorer, "x", many) == []
    assert tried == [10]


def test_on_a_slow_line_each_further_scene_waits_for_one_to_arrive(monkeypatch):
    monkeypatch.setattr(ahead, "MOST_IN_TRANSIT", 1)
    explorer = Tally()
    assert len(ask(explorer, "x", [1, 2, 3, 4])) == 2
    assert len(tell(explorer, {"received": 1})) == 1


def test_a_slow_density_is_not_called_ahead(monkeypatch):
    tried = []

    def slow(explorer):
        tried.append(explorer.x)

    clock = SimpleNamespace(perf_counter=lambda: len(tried))  # each call takes a second
    monkeypatch.setattr("mhwidgets.explorers.base.job.time", clock)
    monkeypatch.setattr(ahead, "SLOW_NOTCH", 0.5)
    explorer = Tally(slow)
    ask(explorer, "x", [1, 2, 3])
    move(explorer, "x", 5)
    ask(explorer, "x", [6, 7])
    assert tried == [0, 1, 5]  # one try showed that it is slow
    monkeypatch.setattr(ahead, "SLOW_CHANGE", 0.5)
    explorer.y = 1
    assert ask(explorer, "y", [2]) == []
    assert tried == [0, 1, 5, 5]


def test_a_gallery_target_is_allowed_longer_than_a_users(monkeypatch):
    monkeypatch.setattr(ahead, "SLOW_NOTCH", 0)
    assert len(ask(mh.MetropolisExplorer("normal", n=20), "step", [10, 100])) == 2
    # The first scene is sent only if it takes a single slice of work.
    assert len(ask(mh.MetropolisExplorer(lambda x: -x * x / 2, n=20), "step", [10, 100])) < 2


def test_the_real_move_takes_up_temperings_work_on_a_gallery_target(monkeypatch):
    explorer, plain = (mh.TemperingExplorer(rungs=3, hottest=1e-4, n=900) for _ in range(2))
    ask(explorer, "rungs", [2, 4])
    with monkeypatch.context() as patch:
        patch.setattr(explorer, "_compute", lambda: 1 / 0)
        move(explorer, "rungs", 2)
    plain.rungs = 2
    assert np.array_equal(explorer.run.rung_draws, plain.run.rung_draws)
    assert explorer._message.value == plain._message.value
    assert "mhw-warning" in plain._message.value
    for each in explorer, plain:
        each.seed = 5
        move(each, "rungs", 4)
    assert np.array_equal(explorer.run.rung_draws, plain.run.rung_draws)


def test_a_users_function_is_called_again_for_the_real_move():
    shift = [0]
    explorer = mh.TemperingExplorer(lambda x: -((x - shift[0]) ** 2), start=0, n=200)
    assert ask(explorer, "seed", [2])
    shift[0] = 10
    move(explorer, "seed", 2)
    assert explorer.run.draws[0, -1, 0] > 5


def test_a_request_waits_for_the_real_work_and_goes_on():
    explorer = Tally()

    def work_a_while():
        explorer._job = Job(explorer._work())
        asyncio.get_running_loop().call_later(0.003, explorer._resume, explorer._job)

    async def story():
        explorer.player.send = lambda content, buffers: sent.set_result(explorer._job)
        sent = asyncio.get_running_loop().create_future()
        request = {"slider": explorer.controls["x"].model_id, "values": [1], "token": 0}
        explorer.player._handle_custom_msg(request, [])
        work_a_while()
        assert await asyncio.wait_for(sent, 30) is None

    asyncio.run(story())


def test_nothing_is_done_until_the_player_asks():
    async def story():
        explorer = Tally()
        move(explorer, "x", 5)
        assert not asyncio.get_running_loop()._scheduled

    asyncio.run(story())
