"""One JupyterLab, one browser and one kernel serve all the browser tests."""

import pytest

from tests.browser.lab import Lab, chromium, find_chromium, jupyter

# These redraw at every message from the kernel, and no test looks at them.
BUSY_SIGNS = [
    "@jupyterlab/application-extension:faviconbusy",
    "@jupyterlab/apputils-extension:kernel-status",
    "@jupyterlab/notebook-extension:execution-indicator",
    "@jupyter-notebook/notebook-extension:kernel-status",
    "@jupyter-notebook/notebook-extension:tab-icon",
]


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        pytest.skip("No chromium on PATH.")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser):
    with jupyter(without=BUSY_SIGNS) as server:
        yield server


@pytest.fixture(scope="package")
def shared_lab(server, browser):
    return Lab(server, browser)


@pytest.fixture
def lab(shared_lab):
    shared_lab.errors.clear()
    yield shared_lab
    shared_lab.clear()
    assert not [error for error in shared_lab.errors if "blob:" in error]  # the player's own
