"""Builds the library and the command, after naming whatever the system lacks."""
from __future__ import annotations

import os
import re
import runpy
import shlex
import subprocess
from pathlib import Path
from typing import Sequence

from . import system

ROOT = Path(__file__).resolve().parents[3]
[VERSION] = re.findall(r"AC_INIT\(\[dexpeak\], \[(.*?)\]", (ROOT / "configure.ac").read_text())
SONAME: str = runpy.run_path(str(ROOT / "lib/python/dexpeak/_soname.py"))["SONAME"]


def _run(command: Sequence[str], folder: Path, variables: dict[str, str]) -> None:
    if subprocess.call(command, cwd=folder, env=variables) != 0:
        raise SystemExit(f"building dexpeak failed at: {shlex.join(command)}")


def _needs_autotools() -> bool:
    if not (ROOT / "configure").exists() or not (ROOT / "Makefile.in").exists():
        return True
    # A pull may have changed the lists of sources. An archive's times say nothing.
    inputs = [ROOT / "configure.ac", ROOT / "Makefile.am", *ROOT.glob("*/**/local.mk")]
    return (ROOT / ".git").exists() and (
        max(map(os.path.getmtime, inputs)) > os.path.getmtime(ROOT / "Makefile.in"))


def _configure(folder: Path, make: str, variables: dict[str, str]) -> None:
    if (ROOT / "config.status").exists():
        raise SystemExit("this tree was configured in place; run `make distclean` in it first")
    if _needs_autotools():
        _run(["autoreconf", "--install"], ROOT, variables)

    options = ["--quiet", f"MAKE={make}"]
    if ROOT not in folder.parents:
        # This build is thrown away. Archives and pip's copies do not keep the files' times.
        options += ["--without-mpi", "--disable-static", "--disable-dependency-tracking",
                    "--disable-maintainer-mode", "CFLAGS=" + variables.get("CFLAGS", "-O2")]
    _run(["sh", str(ROOT / "configure"), *options], folder, variables)


def check_system() -> None:
    if lacking := system.missing(system.build_environment(), _needs_autotools()):
        raise SystemExit(system.advice(lacking))


def build(folder: Path, targets: Sequence[str] = ("dexpeak", "lib/libdexpeak.la")) -> None:
    check_system()
    variables = system.build_environment()
    make = system.find_program(variables, "gmake") or "make"
    folder.mkdir(exist_ok=True)
    if not (folder / "Makefile").exists():
        _configure(folder, make, variables)
    # A cluster's login node has many cores, and many users.
    jobs = min(os.cpu_count() or 1, 8)
    _run([make, "-s", f"-j{jobs}", "LIBTOOLFLAGS=--silent", *targets], folder, variables)
