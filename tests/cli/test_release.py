"""Programs written against a release keep working, and what it stored still opens."""
import csv
import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from released import INTERFACES, RELEASES, assert_same_answer, each_release

COMMANDS = [pytest.param(then, id=f"{release.name} {then['arguments'][:40]}")
            for release in RELEASES
            for then in map(json.loads, (release / "commands.jsonl").read_text().splitlines())]

# The command that opens each kind of stored rows.
READERS = dict(rows=[], trains=[], pulses=[], potentials=["psp"], fits=["kernel"],
               kernels=["kernel"])
STORED = [path for release in RELEASES for path in sorted(release.iterdir())
          if path.stem in READERS]

STANDARD = "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <stdio.h>\n"

PROGRAM = r"""
int main(void)
{
    dexpeak_ranges *ranges = dexpeak_ranges_new();
    const double lo[] = {1, 0.5, 5, 0, 2, 1, 20, 1}, hi[] = {2, 0.5, 5, 0, 2, 1, 20, 3};
    for (int p = 0; p < 8; p++)
        dexpeak_ranges_set(ranges, p, lo[p], hi[p], NULL);

    dexpeak_space *space;
    double x[DEXPEAK_PARAMETER_COUNT], *columns[DEXPEAK_PARAMETER_COUNT];
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        columns[p] = &x[p];
    if (dexpeak_space_new(&space, ranges, NULL) ||
        dexpeak_space_sample(columns, DEXPEAK_PARAMETER_COUNT, space, 1, 0, 1, NULL))
        return 1;

    dexpeak_pair pair = {{x[0], x[1], x[2], x[3]}, {x[4], x[5], x[6], x[7]}};
    dexpeak_net net;
    dexpeak_certificate proof;
    if (dexpeak_net_solve(&net, &pair, NULL, NULL) ||
        dexpeak_certify(&proof, &pair, NULL, &net, 0, NULL))
        return 1;
    printf("%.17g %s\n", net.peak.value, dexpeak_kind_name(net.peak.kind));
    dexpeak_space_free(space);
    dexpeak_ranges_free(ranges);
}
"""


@pytest.fixture
def run(dexpeak, root, tmp_path):
    library = Path(dexpeak.path).parent / "lib/.libs"
    compiler = shlex.split(os.environ.get("CC", "cc") + " " + os.environ.get("CFLAGS", ""))

    def compile_and_run(source):
        (tmp_path / "program.c").write_text(STANDARD + source)
        subprocess.run([*compiler, "-Werror", f"-I{root}/lib/include", "program.c", f"-L{library}",
                        f"-Wl,-rpath,{library}", "-ldexpeak"], cwd=tmp_path, check=True)
        return subprocess.check_output(tmp_path / "a.out", text=True)
    return compile_and_run


@pytest.mark.parametrize("then", COMMANDS)
def test_commands_give_the_same_results(dexpeak, then):
    arguments = then["arguments"].split()
    if "json" not in then:
        dexpeak(*arguments, status=then["status"])
        return
    assert_same_answer(arguments[0], then["json"], dexpeak.json(*arguments, status=then["status"]))
    header = dexpeak(*arguments, "--format", "csv", status=then["status"]).stdout.splitlines()[0]
    assert (header + ",").startswith(then["header"] + ",")


@each_release
def test_every_flag_is_still_there(dexpeak, release):
    for command, flags in INTERFACES[release]["flags"].items():
        text = dexpeak(*command.split(), "--help-all").stdout
        assert set(flags) <= set(re.findall(r"^  (-[-\w]+)", text, re.M))


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name} {path.name}")
def test_stored_rows_open_whole(dexpeak, path):
    stored = list(csv.DictReader(path.with_suffix(".csv").read_text().splitlines()))
    rows = dexpeak.rows(*READERS[path.stem], "--params", path)
    assert len(rows) == len(stored)
    for old, new in zip(stored, rows):
        assert old == {name: new.get("input_" + name, new.get(name)) for name in old}
        if "peak_lo" in old:
            lo, hi = float(old["peak_lo"]), float(old["peak_hi"])
            assert lo * (1 - 1e-13) <= float(new["peak"]) <= hi


@each_release
def test_a_program_built_against_its_headers_runs(dexpeak, run, release):
    peak, kind = run((release / "declarations.txt").read_text() + PROGRAM).split()
    [row] = dexpeak.rows(*"g_e=1..2 tau_er=0.5 tau_ed=5 g_i=2 tau_ir=1 tau_id=20".split(),
                         "delta_i=1..3", "--samples", 1)
    assert float(peak) == pytest.approx(float(row["peak"]), abs=2e-13) and kind == row["peak_kind"]


@each_release
def test_prototypes_constants_and_layouts_are_unchanged(run, release):
    declarations = (release / "declarations.txt").read_text()
    facts = [name for body in re.findall(r"enum \{(.*?)\}", declarations)
             for name in re.findall(r"DEXPEAK_\w+", body) if name != "DEXPEAK_PARAMETER_COUNT"]
    for body, name in re.findall(r"typedef struct \{(.*?)\} (\w+);", declarations):
        fields = re.findall(r"(\w+)(?:\[\d+\]|\)\(.*?\))?[,;]", body)
        facts += [f"sizeof({name})", *(f"offsetof({name}, {field})" for field in fields)]
    prints = "".join(f'printf("{fact} %d\\n", (int){fact});\n' for fact in facts)
    main = f"int main(void)\n{{\n{prints}}}\n"

    # A prototype may be repeated only if it is the same. Brackets keep a macro off its name.
    prototypes = [re.sub(r"(dexpeak_\w+)\(", r"(\1)(", line)
                  for line in re.findall(r"^(?!typedef|static).*\);\n", declarations, re.M)]
    assert len(facts) > 100 and len(prototypes) > 100
    assert run("#include <dexpeak/dexpeak.h>\n" + "".join(prototypes) + main) == \
        run(declarations + main)


def test_every_statement_of_the_version_agrees(dexpeak, run, root):
    [version] = re.findall(r"AC_INIT\(\[dexpeak\], \[(.*?)\]", (root / "configure.ac").read_text())
    main = 'int main(void) { printf("%s %s", DEXPEAK_VERSION, dexpeak_version()); }\n'
    assert run("#include <dexpeak/dexpeak.h>\n" + main).split() == [version, version]
    assert dexpeak("--version").stdout.startswith(f"dexpeak {version}\n")
