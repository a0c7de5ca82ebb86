"""Where this system keeps its packages, which of ours it lacks, and how to get them."""
from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple, Optional, Sequence


class Need(NamedTuple):
    """Something that the build needs, and its packages under each package manager."""

    name: str
    apt: str
    conda: str
    brew: str


COMPILER = Need("a C compiler", "gcc libc6-dev", "c-compiler", "")
MAKE = Need("GNU make", "make", "make", "make")
PKG_CONFIG = Need("pkg-config", "pkg-config", "pkg-config", "pkgconf")
GSL = Need("GSL", "libgsl-dev", "gsl", "gsl")
JANSSON = Need("Jansson", "libjansson-dev", "jansson", "jansson")
XML = Need("libxml2", "libxml2-dev", "libxml2 libxml2-devel", "libxml2")
FLINT = Need("FLINT 3 (or Arb 2)", "libflint-dev", "libflint", "flint")
AUTOTOOLS = Need("the autotools", "autoconf automake libtool", "autoconf automake libtool",
                 "autoconf automake libtool")
NEEDS = (COMPILER, MAKE, PKG_CONFIG, GSL, JANSSON, XML, FLINT, AUTOTOOLS)


def conda_prefix() -> Optional[Path]:
    """The environment that this Python belongs to, whether or not it is active."""
    prefix = Path(sys.base_prefix)
    return prefix if (prefix / "conda-meta").is_dir() else None


def _library_prefix() -> Optional[Path]:
    """Where the libraries are, if that is off the compiler's own search path. A conda environment
    without FLINT is passed over, since its other libraries should not mix with the system's."""
    conda = conda_prefix()
    if conda and (conda / "include/flint").is_dir():
        return conda
    if shutil.which("brew"):
        brew = subprocess.run(["brew", "--prefix"], capture_output=True, text=True).stdout.strip()
        if brew and (Path(brew) / "include/flint").is_dir():
            return Path(brew)
    return None


def build_environment() -> dict[str, str]:
    """This process's variables, with those libraries added after whatever the user has named."""
    variables, prefix = dict(os.environ), _library_prefix()
    if not prefix:
        return variables

    def join(name: str, separator: str, *parts: object) -> None:
        variables[name] = separator.join(filter(None, map(str, parts)))

    def extend(name: str, separator: str, *parts: object) -> None:
        join(name, separator, variables.get(name, ""), *parts)

    if str(prefix / "bin") not in os.get_exec_path():
        join("PATH", os.pathsep, prefix / "bin", *os.get_exec_path())
    extend("PKG_CONFIG_PATH", os.pathsep, prefix / "lib/pkgconfig")
    extend("CPPFLAGS", " ", f"-isystem {prefix}/include")
    extend("LDFLAGS", " ", f"-L{prefix}/lib -Wl,-rpath,{prefix}/lib")
    # configure.ac needs the macros of pkg-config, which may be the system's.
    if pkg_config := shutil.which("pkg-config", path=variables.get("PATH")):
        extend("ACLOCAL_PATH", os.pathsep, prefix / "share/aclocal",
               Path(pkg_config).parents[1] / "share/aclocal")
    return variables


def find_program(variables: dict[str, str], *names: str) -> Optional[str]:
    return next((name for name in names if shutil.which(name, path=variables.get("PATH"))), None)


def missing(variables: dict[str, str], needs_autotools: bool) -> list[Need]:
    """Without a compiler or pkg-config there is no telling, so the libraries are named too."""
    compiler = shlex.split(variables.get("CC") or find_program(variables, "gcc", "cc") or "cc")
    flags = shlex.split(variables.get("CPPFLAGS", "") + " " + variables.get("CFLAGS", ""))

    def output(*command: str, text: str = "") -> Optional[str]:
        if not find_program(variables, command[0]):
            return None
        done = subprocess.run(command, input=text, env=variables, capture_output=True, text=True)
        return None if done.returncode else done.stdout

    def has_header(header: str, more: str = "") -> bool:
        return output(*compiler, *flags, *shlex.split(more), "-E", "-",
                      text=f"#include <{header}>\n") is not None

    def has_module(module: str, header: str) -> bool:
        """pkg-config may know a library of the system's that conda's compiler does not see."""
        more = output("pkg-config", "--cflags", module)
        return more is not None and has_header(header, more)

    autotools = (["autoreconf"], ["automake"], ["libtoolize", "glibtoolize"])
    found = {COMPILER: has_header("stdio.h"), MAKE: find_program(variables, "gmake", "make"),
             PKG_CONFIG: find_program(variables, "pkg-config"),
             GSL: has_module("gsl", "gsl/gsl_version.h"),
             JANSSON: has_module("jansson", "jansson.h"),
             XML: has_module("libxml-2.0", "libxml/xmlversion.h"),
             FLINT: has_header("flint/arb.h") or has_header("arb.h"),
             AUTOTOOLS: not needs_autotools or all(find_program(variables, *names)
                                                   for names in autotools)}
    return [need for need in NEEDS if not found[need]]


def _commands(lacking: Sequence[Need]) -> list[str]:
    """What installs them with this system's package manager; nothing if it is not one we know."""
    if conda := conda_prefix():
        # All of them, as conda's compiler and the system's libraries do not go together.
        program = next(filter(shutil.which, ("conda", "mamba", "micromamba")), "conda")
        return [f"{program} install -p {shlex.quote(str(conda))} -c conda-forge "
                + " ".join(need.conda for need in NEEDS)]
    if shutil.which("apt-get"):
        arb = "sudo apt-get install libflint-arb-dev  # if FLINT is older than 3, as in Debian 12"
        return ["sudo apt-get install " + " ".join(need.apt for need in lacking),
                *[arb] * (FLINT in lacking)]
    if shutil.which("brew"):
        formulae = " ".join(need.brew for need in lacking if need.brew)
        return ["xcode-select --install"] * (COMPILER in lacking) + [
            f"brew install {formulae}"] * bool(formulae)
    return []


def advice(lacking: Sequence[Need]) -> str:
    commands = "".join(f"    {command}\n" for command in _commands(lacking))
    how = (f"To install what it needs:\n\n{commands}\n" if commands else
           "Install them with this system's package manager, and the libraries' headers too.\n")
    return (f"dexpeak cannot be built without {', '.join(need.name for need in lacking)}. {how}"
            "doc/install.md has other ways, with and without root.")
