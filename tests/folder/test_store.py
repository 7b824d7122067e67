"""The folder under kills, full disks, links and second programs."""

import errno
import itertools
import os
from contextlib import closing
from pathlib import Path

import pytest

import popmatch as pm
from popmatch._folder import store
from popmatch._folder.store import Folder
from popmatch._folder.work import Work

OLD = Work({"a.csv": b"old"}, {"left": {"file": "a.csv"}})
NEW = Work({"b.csv": b"new", "published/1/pairs.json": b"[]"}, {"left": {"file": "b.csv"}})


class Killed(BaseException):
    pass


@pytest.fixture
def path(tmp_path):
    with closing(Folder(tmp_path / "work")) as folder:
        folder.save(OLD, {"letters.csv": b"for old"}, {})
    return tmp_path / "work"


def fail_from(patch, step, error):
    """Each operation on the disk fails, from this one on."""
    steps = itertools.count()

    def failing(real):
        def operation(*arguments, **more):
            if next(steps) >= step:
                raise error
            return real(*arguments, **more)

        return operation

    for name in ("replace", "fsync", "unlink", "mkdir", "rmdir"):
        patch.setattr(os, name, failing(getattr(os, name)))


@pytest.mark.parametrize("error", [Killed(), OSError(errno.ENOSPC, "No space left on device")])
def test_a_failure_at_any_step_leaves_the_old_work_or_the_new(tmp_path, error):
    outcomes = []
    for step in range(30):
        with closing(Folder(tmp_path / str(step))) as folder:
            folder.save(OLD, {"letters.csv": b"for old"}, {})
            folder.begin("add b.csv")
            is_kept = None
            with pytest.MonkeyPatch.context() as patch:
                fail_from(patch, step, error)
                try:
                    folder.save(NEW, {}, {})
                    is_kept = True
                except pm.InputError as refusal:
                    is_kept = isinstance(refusal, store.Unfinished)
                except Killed:
                    pass
        with closing(Folder(tmp_path / str(step))) as folder:
            work = folder.load()
            assert work in (OLD, NEW)
            assert is_kept in (None, work == NEW)
            assert (folder.path / "letters.csv").exists() == (work == OLD)
            assert (folder.interrupted == "add b.csv") == (work == OLD)
            outcomes.append(work == NEW)
    assert (outcomes[0], outcomes[-1], outcomes) == (False, True, sorted(outcomes))


def test_two_programs_cannot_write_one_folder(path):
    with closing(Folder(path)), pytest.raises(pm.InputError, match="open in another popmatch"):
        Folder(path)
    Folder(path).close()


def test_an_edit_by_hand_is_taken_in_at_opening_and_is_safe_afterwards(path):
    (path / "tables/a.csv").write_bytes(b"edited")
    with closing(Folder(path)) as folder:
        assert folder.load().files == {"a.csv": b"edited"}
        (path / "tables/a.csv").write_bytes(b"edited again")
        with pytest.raises(pm.InputError, match="changed by another program"):
            folder.save(NEW, {}, {})
    assert (path / "tables/a.csv").read_bytes() == b"edited again"


def test_a_link_does_not_lead_a_save_out_of_the_folder(path, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (path / "published").symlink_to(tmp_path / "elsewhere")
    with closing(Folder(path)) as folder, pytest.raises(pm.InputError, match="writes only inside"):
        folder.save(NEW, {}, {})
    assert list((tmp_path / "elsewhere").iterdir()) == []


def test_a_recipe_of_the_users_own_is_kept_when_its_folder_is_taken_over(tmp_path):
    Path(tmp_path, "a.csv").write_bytes(b"old")
    Path(tmp_path, "recipe.toml").write_text(text := '# mine\n[left]\nfile = "a.csv"\n')
    with closing(Folder(tmp_path)) as folder:
        assert folder.load() == OLD
        folder.save(OLD, {}, {})
        folder.save(NEW, {}, {})
    assert (tmp_path / "recipe-original.toml").read_text() == text
    assert (tmp_path / "a.csv").exists()


def test_a_missing_table_and_a_damaged_state_are_told(path):
    (path / "tables/a.csv").unlink()
    with closing(Folder(path)) as folder:
        assert folder.load() == Work({}, OLD.fields)
    (path / ".popmatch/state.json").write_text("[")
    with pytest.raises(pm.InputError, match="damaged"):
        Folder(path)
