import subprocess
import sys

import mhwidgets as mh


def test_importing_loads_nothing_heavy():
    code = "import sys, mhwidgets as mh; mh.metropolis('normal', n=9); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "mhwidgets" in loaded
    assert not {"matplotlib", "ipywidgets", "anywidget", "scipy.stats", "tqdm"} & set(loaded)


def test_every_export_is_there_and_documented():
    assert [name for name in mh.__all__ if not getattr(mh, name).__doc__] == []
