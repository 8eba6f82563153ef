"""ClassifierExplorer in a real JupyterLab."""


def test_a_click_adds_a_point_and_undo_removes_it(lab):
    shown = lab.show("e = mh.ClassifierExplorer(); e")
    first, size = shown.pixels(), lab.value("e.posterior.mode.sum()")
    shown.choose("A click adds", "class 1")
    lab.until("e.adds == 1")
    with shown.redraws():
        shown.click(0.63, 0.75)
    ((x1, x2, label),) = lab.value("e.added")
    assert (x1 < 0, x2 < 0, label) == (True, True, 1)
    assert lab.value("e.posterior.mode.sum()") < size / 2
    with shown.redraws():
        shown.press("Undo point")
    assert (lab.value("e.added"), shown.pixels()) == ([], first)
    with shown.redraws():
        shown.slide("Prior variance", -3)
        lab.until("e.prior_variance < 7.5")
    assert lab.value("e.posterior.mode.sum()") < size
