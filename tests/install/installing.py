"""A shell that knows nothing of the build under test, and a trial of what pip installed."""
import os
import shutil
import subprocess

ENVIRONMENT = {name: value for name, value in os.environ.items()
               if not name.startswith(("DEXPEAK", "PYTHONPATH", "MAKE", "MFLAGS"))}
HAS_MICROMAMBA = shutil.which("micromamba") is not None
USE = "import dexpeak; print(dexpeak.sweep(dexpeak.example('ranges.csv'), samples=9).peak_kind)"


def shell(command, folder, **more):
    return subprocess.check_output(command, shell=True, cwd=folder, text=True,
                                   env={**ENVIRONMENT, **{k: str(v) for k, v in more.items()}})


def check_installed(prefix):
    assert "onset" in shell(f'bin/python -c "{USE}"', prefix)
    hint = shell("bin/dexpeak --params ranges.csv 2>&1 || true", prefix)
    example = hint.split("the example of that name is ")[1].strip()
    assert "unopposed" in shell(f"bin/dexpeak --params '{example}'", prefix)
