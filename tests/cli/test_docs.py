"""Runs the examples of the README, the manual and --help.

In a console block, each "$ " line is a command, and the lines below are its output, standard error
included. A line "..." stands for any lines. A block's commands share a folder.
"""
import doctest
import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]
SANITIZED = "-fsanitize" in os.environ.get("CFLAGS", "")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


@pytest.fixture
def shell(dexpeak, tmp_path):
    build = Path(dexpeak.path).parent
    (tmp_path / "data").symlink_to(ROOT / "data")
    (tmp_path / "build").symlink_to(build)

    def run(command):
        return subprocess.run(["bash", "-c", command], cwd=tmp_path, encoding="utf-8",
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              env={**os.environ, "PATH": f"{build}:{os.environ['PATH']}"})
    return run


def matches(shown, output):
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + r" *\n"
                      for line in shown.splitlines())
    return re.fullmatch(pattern, output)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")],
                         ids=lambda page: page.name)
def test_console_examples(shell, page):
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            output = shell(command).stdout
            assert matches(shown, output), f"$ {command}\n{output}"


def test_help_examples(dexpeak, shell):
    for command in ["", *dexpeak.commands()]:
        examples = dexpeak(*command.split(), "--help").stdout.split("Examples:\n")[1]
        for example in examples.splitlines():
            if example.startswith("  dexpeak"):
                few = " --samples 999" if command == "check" else ""
                done = shell(re.sub(r" --samples 1e\d", "", example) + few)
                # The audit's examples have faults to find.
                assert done.returncode == (command == "audit"), done.stdout


@pytest.mark.parametrize("page", [ROOT / "doc/c-api.md", ROOT / "doc/jobs.md"],
                         ids=lambda page: page.name)
def test_c_examples(dexpeak, tmp_path, page):
    library = Path(dexpeak.path).parent / "lib/.libs"
    assert len(blocks(page, "c")) == len(blocks(page, "text")) > 0
    for source, shown in zip(blocks(page, "c"), blocks(page, "text")):
        (tmp_path / "example.c").write_text(source)
        compiler = shlex.split(os.environ.get("CC", "cc") + " " + os.environ.get("CFLAGS", ""))
        subprocess.run([*compiler, "-Wall", "-Wextra", "-Werror", f"-I{ROOT}/lib/include",
                        "example.c", f"-L{library}", f"-Wl,-rpath,{library}", "-ldexpeak"],
                       cwd=tmp_path, check=True)
        assert subprocess.check_output(tmp_path / "a.out", cwd=ROOT, text=True) == shown


@pytest.mark.skipif(SANITIZED, reason="Python cannot load a sanitized library")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")],
                         ids=lambda page: page.name)
def test_python_examples(monkeypatch, tmp_path, page):
    text = "\n".join(blocks(page, "pycon"))
    if "pandas" in text:
        pytest.importorskip("pandas")
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0 and failed == 0


@pytest.mark.skipif(SANITIZED, reason="Python cannot load a sanitized library")
def test_the_jupyter_notebook_prints_what_it_shows(monkeypatch, capsys):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    cells = json.loads((ROOT / "doc/net-peak.ipynb").read_text("utf-8"))["cells"]
    variables, printed = {}, ""
    for cell in cells:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), variables)
            shown = "".join(line for output in cell["outputs"] for line in output["text"])
            assert capsys.readouterr().out == shown
            printed += shown

    # The figures that the original analysis printed.
    for figure in "5.34841395444272", "0.137746930949975", "0.236565186151897", "1.19517432161688":
        assert figure in printed


def test_the_manual_lists_every_code_of_a_message():
    source = "".join(path.read_text() for path in ROOT.glob("lib/job/*.[ch]"))
    codes = set(re.findall(r'(?:NOTE|JOB_FAIL)\([\w>-]+, "([a-z-]+)"', source))
    listed = set(re.findall(r"`([a-z-]+)`", (ROOT / "doc/jobs.md").read_text()))
    assert len(codes) > 20 and codes <= listed


@pytest.mark.skipif(SANITIZED, reason="Python cannot load a sanitized library")
def test_the_reference_is_current_and_whole(tmp_path):
    subprocess.run([sys.executable, ROOT / "doc/reference.py", tmp_path], check=True)
    for page in tmp_path.iterdir():
        assert page.read_bytes() == (ROOT / "doc" / page.name).read_bytes(), "run make reference"
    named = re.findall(r"\w+", (tmp_path / "reference-c.md").read_text("utf-8"))
    assert set((ROOT / "tests/data/exports.txt").read_text().split()) <= set(named)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_index_leads_to_every_page():
    index = (ROOT / "doc/README.md").read_text("utf-8")
    assert [page.name for page in PAGES
            if page.name != "README.md" and f"({page.name})" not in index] == []
