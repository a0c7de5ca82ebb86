"""Builds the library and the command, after naming whatever the system lacks."""
from __future__ import annotations

import os
import re
import runpy
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import Sequence

ROOT = Path(__file__).resolve().parents[3]
[VERSION] = re.findall(r"AC_INIT\(\[dexpeak\], \[(.*?)\]", (ROOT / "configure.ac").read_text())
SONAME: str = runpy.run_path(str(ROOT / "lib/python/dexpeak/_soname.py"))["SONAME"]


def _has_program(*names: str) -> bool:
    return any(map(shutil.which, names))


def _compiler() -> list[str]:
    return shlex.split(os.environ.get("CC") or ("cc" if _has_program("cc") else "gcc"))


def _has_header(*headers: str) -> bool:
    """Without a compiler there is no telling, so every library is named."""
    flags = shlex.split(os.environ.get("CPPFLAGS", "") + " " + os.environ.get("CFLAGS", ""))
    return _has_program(_compiler()[0]) and any(
        subprocess.run([*_compiler(), *flags, "-E", "-"], input=f"#include <{header}>\n".encode(),
                       capture_output=True).returncode == 0 for header in headers)


def _has_module(name: str) -> bool:
    return _has_program("pkg-config") and subprocess.call(["pkg-config", "--exists", name]) == 0


def missing_packages() -> list[str]:
    """By their names in Debian."""
    found = {"gcc": _has_program(_compiler()[0]), "libc6-dev": _has_header("stdio.h"),
             "make": _has_program("make", "gmake"), "pkg-config": _has_program("pkg-config"),
             "libgsl-dev": _has_module("gsl"), "libjansson-dev": _has_module("jansson"),
             "libxml2-dev": _has_module("libxml-2.0"),
             "libflint-dev": _has_header("flint/arb.h", "arb.h")}
    if not (ROOT / "configure").exists():
        found.update(autoconf=_has_program("autoreconf"), automake=_has_program("automake"),
                     libtool=_has_program("libtoolize", "glibtoolize"))
    return [package for package, is_there in found.items() if not is_there]


def _check_system() -> None:
    missing = missing_packages()
    if not missing:
        return
    arb = "\nWhere FLINT is older than version 3, as in Debian 12, add libflint-arb-dev."
    raise SystemExit(
        "dexpeak cannot be built without these system packages. On Debian or Ubuntu:\n\n"
        f"    sudo apt-get install {' '.join(missing)}\n{arb * ('libflint-dev' in missing)}\n"
        "For other systems, or without root, see doc/install.md.")


def _run(command: Sequence[str], folder: Path) -> None:
    if subprocess.call(command, cwd=folder) != 0:
        raise SystemExit(f"building dexpeak failed at: {shlex.join(command)}")


def _configure(folder: Path, make: str) -> None:
    if (ROOT / "config.status").exists():
        raise SystemExit("this tree was configured in place; run `make distclean` in it first")
    if not (ROOT / "configure").exists() or not (ROOT / "Makefile.in").exists():
        _run(["autoreconf", "--install"], ROOT)

    options = ["--quiet", f"MAKE={make}"]
    if ROOT not in folder.parents:
        # This build is thrown away. Archives and pip's copies do not keep the files' times.
        options += ["--without-mpi", "--disable-static", "--disable-dependency-tracking",
                    "--disable-maintainer-mode", "CFLAGS=" + os.environ.get("CFLAGS", "-O2")]
    _run(["sh", str(ROOT / "configure"), *options], folder)


def build(folder: Path, targets: Sequence[str] = ("dexpeak", "lib/libdexpeak.la")) -> None:
    _check_system()
    make = "gmake" if _has_program("gmake") else "make"
    folder.mkdir(exist_ok=True)
    if not (folder / "Makefile").exists():
        _configure(folder, make)
    # A cluster's login node has many cores, and many users.
    jobs = min(os.cpu_count() or 1, 8)
    _run([make, "-s", f"-j{jobs}", "LIBTOOLFLAGS=--silent", *targets], folder)
