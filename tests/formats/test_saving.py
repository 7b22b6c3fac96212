import errno
import os
import stat
import subprocess
import sys
from unittest.mock import Mock

import pytest

from pyharness import InputError
from pyharness.formats.saving import save_text

MODEL = "max\n x\nst\n x <= 1\nbinary\n x\nend\n"


def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path):
    pytest.importorskip("resource")
    (tmp_path / "old.lst").write_text("kept")
    script = (
        "import resource, sys; from pyharness.formats.saving import save_text; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); save_text(sys.argv[1], 'x' * 999)"
    )
    command = [sys.executable, "-P", "-c", script, tmp_path / "old.lst"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "old.lst: cannot be written: File too large" in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.lst", "kept")]


def test_the_whole_text_is_on_disk_before_it_takes_the_place_of_the_old(tmp_path, monkeypatch):
    path, seen = tmp_path / "old.lst", []
    path.write_text("old")
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_size, path.read_text()))
    )
    save_text(path, "longer")
    assert (seen, path.read_text()) == ([(6, "old")], "longer")


def test_a_disk_that_fails_only_when_flushed_leaves_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (tmp_path / "old.lst").write_text("kept")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        save_text(tmp_path / "old.lst", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.lst", "kept")]


def test_a_file_system_that_cannot_flush_is_written_to_all_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(errno.EINVAL, "Invalid argument")))
    save_text(tmp_path / "new.lst", "text")
    assert (tmp_path / "new.lst").read_text() == "text"


def test_a_link_and_the_permissions_outlive_a_write(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    save_text(link, "new")
    assert (link.is_symlink(), real.read_text()) == (True, "new")
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


def test_a_pipe_is_written_to_and_a_folder_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    save_text(tmp_path / "pipe", "through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)
    with pytest.raises(InputError, match="cannot be written"):
        save_text(tmp_path, "text")


@pytest.mark.parametrize("command", [["solve"], ["run", "sep"], ["chain"]])
@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_no_tree_replaces_an_input(cli, tmp_path, command, link):
    model = tree = tmp_path / "m.dot"
    model.write_text(MODEL)
    if link:
        link(model, tree := tmp_path / "other.svg")
    code, _, err = cli(*command, model, "--tree", tree)
    assert (code, "it is an input" in err, model.read_text()) == (2, True, MODEL)


def test_nor_the_saved_listing_or_standard_input(cli, tmp_path):
    model = tmp_path / "m.dot"
    model.write_text(MODEL)
    assert "it is an input" in cli("run", "sep", "a.deck", "--check", model, "--tree", model).err
    with model.open() as source:
        command = [sys.executable, "-P", "-m", "pyharness", "solve", "-", "--tree", model]
        assert subprocess.run(command, stdin=source, check=False).returncode == 2
    assert model.read_text() == MODEL
