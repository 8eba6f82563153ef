"""`mhwidgets lab`. The browser tests start their JupyterLab with it too."""

import pytest
from jupyterlab.labapp import LabApp

from mhwidgets import cli, lessons


@pytest.fixture
def launched(monkeypatch, tmp_path):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(LabApp, "launch_instance", calls.append)
    return calls


def test_lab_copies_the_course_and_opens_the_start_page(launched, tmp_path):
    cli.main(["lab", "--port", "9000", "--no-browser"])
    folder = tmp_path.resolve() / "mhwidgets-lessons"
    assert len(list(folder.glob("*.ipynb"))) == 12
    assert len(list(folder.glob("assignments/*.ipynb"))) == 7
    assert not (folder / "assignments/source").exists()
    start = f"--LabApp.default_url=/lab/tree/{lessons.START_PAGE}"
    assert launched == [[f"--ServerApp.root_dir={folder}", start, "--port=9000", "--no-browser"]]


def test_lab_keeps_edits_and_restores_what_was_deleted(launched, tmp_path, capsys):
    folder = tmp_path / "my lessons é"
    cli.main(["lab", str(folder)])
    (folder / "03_metropolis_hastings.ipynb").write_text("my notes")
    (folder / lessons.START_PAGE).unlink()
    cli.main(["lab", str(folder)])
    assert (folder / "03_metropolis_hastings.ipynb").read_text() == "my notes"
    assert (folder / lessons.START_PAGE).exists()
    assert "Kept the 18" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["file", "file/below"])
def test_a_folder_that_cannot_be_made_gets_a_sentence(launched, tmp_path, capsys, name):
    (tmp_path / "file").write_text("")
    with pytest.raises(SystemExit):
        cli.main(["lab", name])
    assert "Name a" in capsys.readouterr().err
    assert not launched
