from playwright.sync_api import expect


def test_cool_the_lattice_and_play_its_sweeps(lab):
    shown = lab.show("explorer = mh.IsingExplorer(coupling=0.6); explorer")
    with shown.redraws():
        shown.slide("Coupling J")
    lab.until("explorer.coupling > 0.6")

    with shown.redraws():
        shown.choose("Start", "all down")
    lab.until("explorer.run['spins'].mean() < -0.9")

    with shown.redraws():
        shown.scrub(1)
    expect(shown.caption).to_contain_text("Sweep 1 visited all 4,096 sites")
    with shown.redraws():
        shown.press("Play")
    expect(shown.caption).not_to_contain_text("Sweep 1 visited")
