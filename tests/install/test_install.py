"""From a tarball: install to a prefix, delete the source, and use the rest."""
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from installing import shell

IMPORT = "import dexpeak; print(dexpeak.vtrap(-25, 10), dexpeak.example('ranges.csv'))"


@pytest.fixture
def tarball():
    return max(Path(os.environ["DEXPEAK_BUILD"]).glob("dexpeak-*.tar.gz"), key=os.path.getmtime)


def test_the_tarball_holds_every_source_and_test(tarball, root):
    packed = {name.partition("/")[2] for name in shell(f"tar -tf '{tarball}'", root).splitlines()}
    assert not {name for name in shell("git ls-files", root).splitlines()
                if not name.startswith(".")} - packed


@pytest.fixture
def prefix(tarball, tmp_path):
    source, prefix = tmp_path / "source", tmp_path / "prefix"
    shell(f"mkdir source && tar -xf '{tarball}' -C source --strip-components=1", tmp_path)
    build = tmp_path / "build"
    build.mkdir()
    shell(f"../source/configure -q --prefix='{prefix}' --disable-dependency-tracking CFLAGS=-O0 && "
          f"make -s -j{os.cpu_count()} install", build)
    for target in ("install", "uninstall"):
        shell(f"make -s {target} DESTDIR='{build}/staged'", build)
    assert not shell("find staged ! -type d", build)
    shutil.rmtree(source)
    shutil.rmtree(build)
    return prefix


def test_what_was_installed_works_alone(prefix, root, tmp_path):
    assert "unopposed" in shell("bin/dexpeak --params share/dexpeak/ranges.csv", prefix)
    assert "DEXPEAK BOUNDS" in shell("man -l share/man/man1/dexpeak.1", prefix)
    assert (prefix / "share/bash-completion/completions/dexpeak").exists()

    example = re.search(r"```c\n(.*?)```", (root / "doc/c-api.md").read_text(), re.S).group(1)
    (tmp_path / "peak.c").write_text(example)
    found = dict(PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    for compiler in ("cc", "c++ -x c++"):
        shell(f"{compiler} -Wall -Werror peak.c $(pkg-config --cflags --libs dexpeak)", tmp_path,
              **found)
        assert "onset" in shell("./a.out", tmp_path, LD_LIBRARY_PATH=prefix / "lib")

    [package] = prefix.glob("**/dexpeak/__init__.py")
    assert shell(f"'{sys.executable}' -c \"{IMPORT}\"", tmp_path,
                 PYTHONPATH=package.parents[1]).startswith("27.23563")

    for shared in prefix.glob("lib/libdexpeak.so*"):
        shared.unlink()
    assert "onset" in shell("cc peak.c $(pkg-config --static --cflags --libs dexpeak) && ./a.out",
                            tmp_path, **found)
