import pytest

import mhwidgets as mh
from mhwidgets.sampling.checks import percent


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0, "0%"),
        (1, "100%"),
        (0.443, "44%"),
        (0.994, "99%"),
        (199 / 200, "99.5%"),
        (4999 / 5000, "99.98%"),
        (1 / 200, "0.5%"),
        (1 / 5000, "0.02%"),
    ],
)
def test_only_all_is_100_and_only_none_is_0(share, text):
    assert percent(share) == text


def test_a_run_with_a_few_rejections_does_not_claim_100():
    explorer = mh.HMCExplorer("normal", step=0.15, leapfrog=10, n=2000)
    assert 0.995 < explorer.run.acceptance_rate < 1
    assert explorer.scene.summary.startswith("99.")
    assert "100%" not in repr(explorer.run)
