"""Runs the built command for every Python test."""
import csv
import io
import json
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

# A background job starts with Ctrl-C ignored, and the tests of interrupts would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# A library built with AddressSanitizer cannot be loaded into a Python that was not.
collect_ignore = [str(path) for path in ROOT.glob("tests/*/test_*.py")
                  if "-fsanitize" in os.environ.get("CFLAGS", "")
                  and re.search(r"^(import|from) dexpeak", path.read_text("utf-8"), re.M)]


def words(arguments):
    """A dictionary stands for its NAME=VALUE pairs."""
    for argument in arguments:
        if isinstance(argument, dict):
            yield from (f"{name}={value!r}" for name, value in argument.items())
        else:
            yield str(argument)


class Command:
    """Calls dexpeak from the top of the source tree and insists on its exit status."""

    path = os.environ.get("DEXPEAK", str(ROOT / "build" / "dexpeak"))

    def __call__(self, *arguments, status=0, stdin="", env=None):
        done = subprocess.run(
            [self.path, *words(arguments)], input=stdin, cwd=ROOT, capture_output=True,
            encoding="utf-8", env={**os.environ, **(env or {})}, timeout=300)
        assert done.returncode == status, done.stderr
        return done

    def rows(self, *arguments, **options):
        text = self(*arguments, "--format", "csv", **options).stdout
        return list(csv.DictReader(io.StringIO(text)))

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--format", "json", **options).stdout)

    def commands(self):
        listing = self("--help").stdout.split("Commands")[1].split("\n\n")[0]
        return re.findall(r"^  (\w+) ", listing, re.M)

    def refusal(self, *arguments, **options):
        return self(*arguments, status=2, **options).stderr


@pytest.fixture(scope="session")
def dexpeak():
    return Command()


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def run_c(tmp_path):
    """Compiles the source as a header, and returns the value of each expression."""
    def run(source, expressions, *flags):
        lines = "".join(f'    printf("%.17g\\n", (double)({text}));\n' for text in expressions)
        program = tmp_path / "program.c"
        (tmp_path / "exported.h").write_text(source)
        program.write_text('#include <stdio.h>\n#include "exported.h"\n'
                           f"int main(void)\n{{\n{lines}}}\n")
        subprocess.run([*shlex.split(os.environ.get("CC", "cc")), "-std=c11", "-Wall", "-Wextra",
                        "-Werror", *flags, program, "-o", tmp_path / "program", "-lm"], check=True)
        return [float(line) for line in subprocess.check_output(tmp_path / "program").split()]
    return run
