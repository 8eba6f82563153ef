"""PoolingExplorer in a real JupyterLab."""

from playwright.sync_api import expect


def test_the_county_picker_and_the_sampler(lab):
    shown = lab.show("e = mh.PoolingExplorer(n=300); e")
    with shown.redraws():
        shown.choose("County", "Hennepin (105)")
    assert lab.value("e.county") == "Hennepin"
    expect(shown.caption).to_contain_text("Slope for Hennepin")

    with shown.redraws():
        shown.click(0.6, 0.15)
    assert lab.value("e.data.sizes[e.data.find(e.county)]") < 5

    with shown.redraws():
        shown.choose("Sampler", "centred Gibbs")
    assert lab.value("e.run.sampler") == "gibbs"
