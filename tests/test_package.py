import subprocess
import sys

import pytest

import mhwidgets as mh


def test_importing_loads_nothing_heavy():
    code = "import sys, mhwidgets as mh; mh.metropolis('normal', n=9); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "mhwidgets" in loaded
    assert not {"matplotlib", "ipywidgets", "anywidget", "scipy.stats", "tqdm"} & set(loaded)


def test_the_first_explorer_needs_no_scipy_and_gives_the_same_ess():
    code = (
        "import sys, mhwidgets as mh; e = mh.MetropolisExplorer(); own = mh.ess(e.run.samples); "
        "print(own, 'scipy' in sys.modules); import scipy.special; print(mh.ess(e.run.samples))"
    )
    own, loaded, scipys = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert loaded == "False"
    assert float(own) == pytest.approx(float(scipys), rel=1e-12)


def test_the_first_explorer_and_its_still_need_no_matplotlib():
    code = (
        "import sys, mhwidgets as mh; bundle = mh.MetropolisExplorer()._repr_mimebundle_(); "
        "print('image/png' in bundle, 'matplotlib' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True False\n"


def test_every_export_is_there_and_documented():
    assert [name for name in mh.__all__ if not getattr(mh, name).__doc__] == []
