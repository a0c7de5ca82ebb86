"""The advice on missing packages fits the system, and is what the manual says."""
import os
import re
import shutil
import subprocess
import sys

import pytest

CHECK = "import sys, backend.native; sys.base_prefix = sys.argv[1]; backend.native.check_system()"


@pytest.fixture
def advice(root, tmp_path):
    """What a system is told that has nothing but the named programs, which do nothing."""
    def ask(*programs):
        for name in programs:
            (tmp_path / name).write_text("#!/bin/sh\n")
            (tmp_path / name).chmod(0o755)
        done = subprocess.run([sys.executable, "-B", "-c", CHECK, tmp_path], capture_output=True,
                              env=dict(PATH=tmp_path, PYTHONPATH=root / "lib/python"), text=True)
        assert done.returncode == 1 and "without a C compiler, GNU make, pkg-config" in done.stderr
        return done.stderr
    return ask


def assert_as_in_the_manual(root, advised, start):
    manual = (root / "doc/install.md").read_text().replace("\\\n", "")
    packages = re.search(f"{start} (.*)", advised)[1].split()
    assert len(packages) >= 6
    assert set(packages) <= set(re.search(f"{start} (.*)", manual)[1].split())


def test_debian(advice, root):
    assert_as_in_the_manual(root, advice("apt-get"), "sudo apt-get install")


def test_homebrew(advice, root):
    advised = advice("brew")
    assert "xcode-select --install" in advised and "apt-get" not in advised
    assert_as_in_the_manual(root, advised, "brew install")


def test_conda_comes_before_the_systems_own(advice, root, tmp_path):
    (tmp_path / "conda-meta").mkdir()
    advised = advice("apt-get", "mamba")
    assert f"mamba install -p {tmp_path} " in advised and "sudo" not in advised
    assert_as_in_the_manual(root, advised, "-c conda-forge")


def test_another_system_gets_the_libraries_own_names(advice):
    advised = advice()
    assert "GSL, Jansson, libxml2, FLINT 3" in advised and "-dev" not in advised


def test_a_clone_needs_the_autotools_again_once_its_lists_change(root, tmp_path):
    shutil.copytree(root / "lib/python", tmp_path / "lib/python")
    shutil.copy(root / "configure.ac", tmp_path)
    for name in (".git", "Makefile.am", "configure", "Makefile.in"):
        (tmp_path / name).touch()

    def asks_for_them():
        return "autotools" in subprocess.run(
            [sys.executable, "-B", "-c", CHECK, tmp_path], capture_output=True, text=True,
            env=dict(PATH=tmp_path, PYTHONPATH=tmp_path / "lib/python")).stderr
    assert not asks_for_them()
    os.utime(tmp_path / "lib/python/local.mk", (0, os.path.getmtime(tmp_path / "Makefile.in") + 1))
    assert asks_for_them()
