"""Checks of an installed package. CI copies this file out of the checkout and runs it there."""

import json
import os
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest

import mhwidgets as mh
from mhwidgets.models import radon, sparse


def test_the_player_and_the_data_are_in_the_package(tmp_path):
    assert "site-packages" in mh.__file__
    mh.MetropolisExplorer().save_html(tmp_path / "page.html")
    assert "function mountPage" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert len(radon.load().y) == 919
    assert len(sparse.diabetes()[1]) == 442


def test_the_command_serves_the_lessons_on_loopback_behind_a_token(tmp_path):
    command = [Path(sys.executable).with_name("mhwidgets"), "lab", "--no-browser", "--allow-root"]
    env = os.environ | {"JUPYTER_RUNTIME_DIR": str(tmp_path / "runtime")}
    server = subprocess.Popen(command, cwd=tmp_path, env=env)
    try:
        for _ in range(600):
            if list(tmp_path.glob("runtime/*-open.html")):
                break
            time.sleep(0.1)
        info = json.loads(next(tmp_path.glob("runtime/jpserver-*.json")).read_text())
        assert info["hostname"] in ("localhost", "127.0.0.1")
        fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
        with fetch(f"{info['url']}api/contents?token={info['token']}") as reply:
            names = {entry["name"] for entry in json.load(reply)["content"]}
        assert {"00_start_here.ipynb", "11_ising_and_mixtures.ipynb", "assignments"} <= names
        with pytest.raises(urllib.error.HTTPError, match="403"):
            fetch(f"{info['url']}api/contents")
    finally:
        server.terminate()
        server.wait()
