"""pip builds the library itself, from a repository, an sdist or a tree, and brings the command."""
import os
import shutil
import subprocess
import sys

import pytest
from installing import ENVIRONMENT, HAS_MICROMAMBA, check_installed, shell


@pytest.fixture
def venv(tmp_path):
    shell(f"'{sys.executable}' -m venv --system-site-packages --without-pip venv", tmp_path)
    return tmp_path / "venv"


def install(venv, what):
    shell(f"bin/python -m pip install -q --no-index {what}", venv, CFLAGS="-O0")


@pytest.mark.skipif(HAS_MICROMAMBA, reason="test_conda.py installs from a fresh clone")
def test_from_a_repository(venv, root):
    install(venv, f"'git+file://{root}'")
    check_installed(venv)
    assert str(venv) in shell("bin/python -c 'import dexpeak; print(dexpeak.example())'", venv)


def test_an_sdist_unpacks_to_a_tree_that_installs(venv, root, tmp_path):
    shell(f"'{sys.executable}' -m build --sdist --no-isolation -o . '{root}' && mkdir source && "
          "tar -xf dexpeak-*.tar.gz -C source --strip-components=1", tmp_path)
    assert "Name: dexpeak" in (tmp_path / "source/PKG-INFO").read_text()
    install(venv, "../source")
    shutil.rmtree(tmp_path / "source")
    check_installed(venv)


def test_editable(venv, root):
    install(venv, f"-e '{root}'")
    check_installed(venv)
    assert str(root) in shell("bin/python -c 'import dexpeak; print(dexpeak.__file__)'", venv)


def test_every_missing_package_is_named_at_once(venv, root):
    done = subprocess.run(["bin/python", "-m", "pip", "install", "--no-index", root], cwd=venv,
                          env={**ENVIRONMENT, "PKG_CONFIG_LIBDIR": os.devnull}, text=True,
                          capture_output=True)
    assert done.returncode
    assert "apt-get install libgsl-dev libjansson-dev libxml2-dev" in done.stderr
