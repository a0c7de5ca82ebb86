"""The manual's lines for conda: pip installs a clone with no flags and no system compiler."""
import re
import shutil
from pathlib import Path

import pytest
from installing import HAS_MICROMAMBA, check_installed, shell

pytestmark = pytest.mark.skipif(not HAS_MICROMAMBA, reason="micromamba is not installed")

# What configure, libtool and make expect of any system.
UTILITIES = """awk basename bash cat chmod cmp cp cut date diff dirname env expr find grep head ln
    ls mkdir mktemp mv rm rmdir sed sh sleep sort touch tr true uname uniq wc xargs""".split()


@pytest.fixture(scope="module")
def prefix(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("conda")
    [packages] = re.findall(r"^conda create -n dexpeak (.*?)\nconda activate",
                            (root / "doc/install.md").read_text(), re.M | re.S)
    shell(f"micromamba create -q -y -p ./env --override-channels {packages}", folder)
    shell(f"git clone -q '{root}' clone", folder)

    (folder / "bin").mkdir()
    for name in UTILITIES:
        (folder / "bin" / name).symlink_to(shutil.which(name))
    shell(f"env -i HOME='{folder}' PATH='{folder}/env/bin:{folder}/bin' pip install -q .",
          folder / "clone")
    shutil.rmtree(folder / "clone")
    yield folder / "env"
    shutil.rmtree(folder)


def test_the_package_and_the_command_work(prefix):
    check_installed(prefix)
    example = shell("bin/python -c 'import dexpeak; print(dexpeak.example())'", prefix)
    assert prefix in Path(example.strip()).parents


@pytest.mark.parametrize("job", [
    "--params data/ranges.csv --samples 5000 -o -",
    "--params data/plasticity.csv --per-pulse",
    "psp --params data/ranges.csv --samples 100 -o -",
    "kernel --params data/synapses.nml"])
def test_rows_are_those_of_this_build(prefix, root, dexpeak, job):
    assert shell(f"'{prefix}/bin/dexpeak' {job} --format csv", root) == \
        dexpeak(*job.split(), "--format", "csv").stdout


def test_its_flint_certifies_the_main_job(prefix, root):
    use = "print(dexpeak.sweep('data/ranges.csv', samples=999, certify=True).certified.sum())"
    assert shell(f"'{prefix}/bin/python' -c \"import dexpeak; {use}\"", root) == "999\n"


def test_its_iconv_reads_utf_16(prefix, root, tmp_path):
    (tmp_path / "wide.csv").write_text((root / "data/ranges.csv").read_text(), encoding="utf-16")
    assert "unopposed" in shell(f"'{prefix}/bin/dexpeak' --params wide.csv", tmp_path)
