"""Scenes sent ahead, with a kernel that hears nothing from the widgets until the test lets it."""

import pytest
from playwright.sync_api import expect

from tests.browser import probes
from tests.browser.lab import Shown, until

EXPLORER = """
from mhwidgets.explorers.base import ahead
limits = dict(vars(ahead))
ahead.SLOW_GALLERY_NOTCH = ahead.SLOW_CHANGE = ahead.MOST_SECONDS = 1e9  # however busy the machine
e = mh.MetropolisExplorer(n=300); e
"""
WAITING_CELL = """
print(flush=True)
for _ in range(3000):
    if heard and not e._ahead._request:
        break
    await asyncio.sleep(0.01)
"""


@pytest.fixture
def shown(lab):
    lab.page.evaluate(probes.GATE)
    lab.page.evaluate(probes.MESSAGES)
    lab.page.evaluate("unanswered.clear()")  # ipykernel never reports on those that meet a cell
    yield lab.show(EXPLORER)
    lab.page.evaluate("letGo()")
    lab.page.mouse.move(0, 0)
    lab.execute("vars(ahead).update(limits)")


def stock_up(page, reach):
    """Go to a slider, wait for all that the player asks for, and cut the kernel off."""
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur(); document.body.click(); window.lacking = null")
    reach()
    page.wait_for_function("window.lacking?.size === 0 && !unanswered.size")
    page.evaluate("new Promise((resolve) => setTimeout(resolve)).then(hold)")


def agree(lab, shown):
    lab.page.evaluate("letGo()")
    lab.page.wait_for_function("!unanswered.size")
    shown.settle()
    expect(shown.caption).to_have_text(lab.value("e.scene.summary"))


def value_shown(shown):
    return float(shown.root.locator(".mhw-player").get_attribute("data-value"))


def test_keys_show_held_scenes_and_a_late_answer_never_takes_them_back(lab, shown):
    page = lab.page
    stock_up(page, shown.handle("Step size").focus)
    for notch in (1, 2, 3):
        page.keyboard.press("ArrowRight")
        assert shown.caption.text_content() == lab.value(
            f"e._scene_with({{'step': 10 ** {notch / 20}}}).summary"
        )
    held = shown.pixels()
    assert lab.value("e.step") == 1
    agree(lab, shown)
    assert lab.value("e.step") == pytest.approx(10**0.15)
    assert shown.pixels() == held

    stock_up(page, shown.handle("Step size").focus)
    for _ in range(7):  # three further than is held
        page.keyboard.press("ArrowRight")
    held = shown.pixels()
    assert value_shown(shown) == pytest.approx(10**0.35)
    page.evaluate("letSoFar()")  # ipywidgets has kept back all but the first of those values
    page.wait_for_function("Math.abs(answeredValue - 10 ** 0.2) < 1e-6")
    shown.settle()
    assert value_shown(shown) >= 10**0.349
    agree(lab, shown)
    assert shown.pixels() != held
    assert lab.value("e.step") == pytest.approx(10**0.5)


COPIES = """(canvas) => {
  const ctx = canvas.getContext("2d");
  const { drawImage } = ctx;
  window.copies = window.bitmaps = 0;
  ctx.drawImage = (...args) => {
    copies += args[0] instanceof ImageBitmap;
    drawImage.apply(ctx, args);
  };
  const create = (window.plainCreate ??= createImageBitmap);
  window.createImageBitmap = (source) => create(source).finally(() => bitmaps++);
}"""


def test_a_picture_painted_in_advance_is_shown_only_for_its_own_frame(lab, shown):
    page, handle = lab.page, shown.handle("Step size")
    for later_frame, copies in (None, 1), (40, 0):
        shown.root.locator(".mhw-canvas").evaluate(COPIES)
        stock_up(page, handle.focus)
        page.wait_for_function("bitmaps >= 2")
        if later_frame:
            with shown.redraws():
                lab.execute(f"e.player.frame = {later_frame}")
        page.keyboard.press("ArrowRight")
        held = shown.pixels()
        assert page.evaluate("copies") == copies
        page.evaluate("letGo()")
        page.wait_for_function("!unanswered.size")
        shown.settle()
        assert shown.pixels() == held


@pytest.mark.parametrize(
    ("label", "name"),
    [("Step size", "step"), pytest.param("Burn-in", "burn_in", marks=pytest.mark.slow)],
)
def test_a_drag_is_followed_with_no_answer(lab, shown, label, name):
    page, handle = lab.page, shown.handle(label)
    stock_up(page, handle.hover)
    box, values = handle.bounding_box(), []
    length = handle.evaluate("(handle) => handle.closest('.noUi-base').offsetWidth")
    page.mouse.down()
    for pixels in (0.05 * length, 0.1 * length, 0.15 * length):
        page.mouse.move(box["x"] + box["width"] / 2 + pixels, box["y"] + box["height"] / 2)
        values.append(value_shown(shown))
    page.mouse.up()
    assert lab.value(f"e.{name}") < values[0] < values[1] < values[2]
    agree(lab, shown)
    assert value_shown(shown) == pytest.approx(lab.value(f"e.{name}"))


@pytest.mark.slow
def test_no_held_scene_outlives_another_change(lab, shown):
    page = lab.page
    second = Shown(lab.run("e"))
    handle = shown.handle("Step size")

    def from_python():
        with shown.redraws():
            lab.execute("e.seed += 10")

    changes = [
        from_python,
        lambda: shown.press("New seed"),
        lambda: shown.type("Start", 2),
        lambda: shown.click(0.2, 0.4),
        lambda: shown.handle("Burn-in").press("End"),
        lambda: second.choose("Proposal", "uniform"),
    ]
    for change in changes:
        stock_up(page, handle.focus)
        change()
        shown.settle()
        before = shown.pixels()
        handle.press("ArrowRight")
        assert shown.pixels() == before, changes.index(change)
        agree(lab, shown)
        assert shown.pixels() != before
        until(lambda: second.caption.text_content() == shown.caption.text_content())


def test_nothing_is_sent_while_a_cell_runs(lab, shown):
    """The cell ends once the kernel has had the player's request, and has dropped or met it."""
    lab.execute("import asyncio; heard = []; e.player.on_msg(lambda *_: heard.append(1))")
    start = """(code) => new Promise((begun) => {
        window.cell = panel.sessionContext.session.kernel.requestExecute({code});
        cell.onIOPub = (message) => message.content.text && begun();
    })"""
    lab.page.evaluate(start, WAITING_CELL)
    shown.handle("Step size").focus()
    lab.page.evaluate("cell.done.then(() => {})")
    assert lab.page.evaluate("lacking.size") == 8


@pytest.mark.slow
def test_a_refused_value_leaves_the_kernels_picture(lab, shown):
    before = shown.pixels()
    stock_up(lab.page, shown.handle("Step size").focus)
    lab.execute("e._compute = lambda: 1 / 0")
    lab.page.keyboard.press("ArrowRight")
    assert shown.pixels() != before
    agree(lab, shown)
    expect(shown.message).to_contain_text("ZeroDivisionError")
    assert shown.pixels() == before


def test_nothing_is_asked_for_while_slow_work_streams(lab):
    cell = lab.run(
        "import time\n"
        "e = mh.MetropolisExplorer(lambda x: time.sleep(0.005) or -x * x / 2, n=100_000)\n"
        "asked = []\n"
        "e.player.on_msg(lambda _, message, __: asked.extend(message.get('values', [])))\n"
        "e"
    )
    cell.locator(".mhw-player[data-paints]").wait_for()
    cell.locator(".noUi-handle").first.focus()
    for _ in range(3):
        lab.page.keyboard.press("ArrowRight")
    lab.until("e.step > 1.4")
    assert lab.value("asked") == []
