"""Compiled code is shared among the users of an installation, but never loaded from where a student can write."""

import os
import sys

import numba
import pytest

from lo_viz.model import code_cache
from lo_viz.model.jit import exported

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX owners and modes")


def increment(number):
    return number + 1


class Machine:
    """An installation and a shared cache in a temporary folder.

    File modes do not restrict root, who may be running the tests, so each user's right to write is simulated.
    """

    def __init__(self, folder, monkeypatch):
        self.package, self.shared, self.home = folder / "__pycache__", folder / "cache" / "compiled", folder / "home"
        self._patch = monkeypatch
        self.package.mkdir()
        monkeypatch.setattr(code_cache, "_PACKAGE_FOLDER", self.package)
        monkeypatch.setattr(code_cache, "_administrators", lambda: {0, folder.stat().st_uid})
        monkeypatch.setenv("LO_VIZ_CACHE", str(self.shared.parent))

    def compiles(self, user, writable=()):
        """Whether a user who can write to these common folders, and to a home folder, has to compile."""
        self._patch.setattr(code_cache, "_is_writable", lambda folder: folder in writable)
        self._patch.setattr(numba.config, "CACHE_DIR", str(self.home / user))  # it stands in for the home folder
        code_cache._common_folders.cache_clear()
        function = exported(increment)
        assert function(1) == 2
        return bool(function.stats.cache_misses)


@pytest.fixture
def machine(tmp_path, monkeypatch):
    yield Machine(tmp_path.resolve(), monkeypatch)
    code_cache._common_folders.cache_clear()


def test_students_load_what_an_administrator_compiled_into_the_installation(machine):
    assert machine.compiles("administrator", [machine.package])
    assert code_cache.is_saved_for_all_users()
    assert not machine.compiles("student")


def test_without_prepared_code_each_student_compiles_once(machine):
    assert [machine.compiles(user) for user in ("anna", "anna", "ben")] == [True, False, True]
    assert not code_cache.is_saved_for_all_users()
    assert not list(machine.package.iterdir())


@posix_only
@pytest.mark.parametrize("umask", [0o002, 0o077])
def test_the_shared_cache_serves_an_installation_that_nobody_can_write_to(machine, umask):
    assert machine.compiles("administrator")  # a copy in the home folder must not keep the shared one from being made
    previous = os.umask(umask)
    try:
        assert machine.compiles("administrator", [machine.shared])
    finally:
        os.umask(previous)
    assert {path.stat().st_mode & 0o777 for path in machine.shared.iterdir()} == {0o644}
    assert not machine.compiles("student")


@posix_only
@pytest.mark.parametrize(
    ("pattern", "mode", "is_loaded"),
    [
        ("cache", 0o1777, True),
        ("cache", 0o777, False),
        ("cache", 0o775, False),
        ("cache/compiled", 0o1777, False),
        ("cache/compiled/*.nbi", 0o664, False),
        ("cache/compiled/*.nbc", 0o646, False),
    ],
)
def test_shared_code_is_loaded_only_if_no_student_could_replace_it(machine, tmp_path, pattern, mode, is_loaded):
    machine.compiles("administrator", [machine.shared])
    (path,) = tmp_path.glob(pattern)
    path.chmod(mode)
    assert machine.compiles("student") != is_loaded


@posix_only
def test_a_link_or_another_users_folder_is_not_trusted(tmp_path):
    (folder := tmp_path.resolve() / "compiled").mkdir(0o755)
    (link := folder.with_name("link")).symlink_to(folder)
    owners = {path.stat().st_uid for path in (folder, *folder.parents)}
    assert code_cache.only_administrators_can_change(folder, owners)
    assert not code_cache.only_administrators_can_change(link, owners)
    assert not code_cache.only_administrators_can_change(folder, owners - {folder.stat().st_uid})


def test_numbas_own_setting_takes_precedence(machine):
    machine.compiles("administrator", [machine.package])
    assert machine.compiles("student", [machine.home / "student"])
    assert list((machine.home / "student").rglob("*.nbi"))


def test_numbas_own_cache_is_used_if_its_internals_have_changed(machine, monkeypatch):
    monkeypatch.delattr("numba.core.caching.CompileResultCacheImpl")
    assert [machine.compiles("student"), machine.compiles("student")] == [True, False]
