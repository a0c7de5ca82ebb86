"""The command and Python give the same rows, notes and refusals, for seeded mixes of inputs."""
import csv
import io
import random
import re
import subprocess
import warnings

import numpy as np
import pytest

import dexpeak as dx

E = dict(g_e=1, tau_er=0.5, tau_ed=5)
PAIR = dict(E, P=2, tau_ir=1, tau_id=10)
TABLES = {
    "ranges": dx.example("ranges.csv").read_text(),
    "spread": "name,mean,sd\ng_e,1,0.1\ntau_er,0.5,0.05\ntau_ed,5,1\ng_i,2,0.2\n"
              "tau_ir,1,0.1\ntau_id,10,1\n",
    "points": "cell,g_e,tau_er,tau_ed,g_i,tau_ir,tau_id,delta_i,g_leak\n"
              "a,1,0.5,5,2,1,10,1,5\nb,2,1,4,1,2,20,0,8\n",
    "events": dx.example("events.csv").read_text()}
# What is typed beside a table, and the options. Many of the mixes are refused, by both alike.
TYPED = [dict(delta_i=2), dict(tau_er=9), dict(r_in=200), dict(tau_m=0.02), dict(g_i=3),
         dict(pulses=10, rate=20, U_e=0.1, tau_fac_e=500), dict(pulses=3, interval=10),
         dict(delta_min=1, m=4, k=0.5), dict(t=(0, 30)), dict(tau_ed=-1), dict(e_inh=-80)]
OPTIONS = [dict(certify=True), dict(area=True), dict(gradient=True), dict(per_pulse=True),
           dict(where="peak > 0.05"), dict(solve="delta_i", target="t_cross=6"), dict(sd=1),
           dict(without="P"), dict(seed=3)]


def as_word(name, value):
    if isinstance(value, (list, set)):
        return f"{name}={','.join(map(str, sorted(value)))},"
    return f"{name}={value[0]}..{value[1]}" if isinstance(value, tuple) else f"{name}={value}"


def as_flags(options):
    for name, value in options.items():
        if name in ("area", "gradient"):
            yield from ("--with", name)
        else:
            yield "--" + name.replace("_", "-")
            yield from [] if value is True else [str(value)]


def plain(message):
    """Each front words its options in its own way. A contradiction among typed values is one of a
    table's rows to the command, and one within a set to net_peak, whose numbers are arrays."""
    if re.search("both given|contradict|leave one", message):
        return ["contradiction"]
    message = re.sub(r"^dexpeak: (note: )?|^element \d+: |=True|dexpeak[. ]|\(\)|--with |--", "",
                     message)
    return re.findall(r"[^\s=,'\[\]_-]+", message)


def compare(dexpeak, command, function, table, typed, options):
    """Returns whether there were rows, and the codes of the notes."""
    events = ["--events", options["events"]] if "events" in options else []
    flags = as_flags({name: x for name, x in options.items() if name != "events"})
    done = subprocess.run([dexpeak.path, *command, *(["--params", table] if table else []), *events,
                           *map(as_word, typed, typed.values()), *flags, "--format", "csv"],
                          capture_output=True, encoding="utf-8")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        try:
            result, refusal = function(table, **typed, **options), []
        except dx.Error as error:
            result, refusal = None, [str(error)]

    said = [str(note.message) for note in notes] + refusal
    if result is not None and "where" in options:  # in Python the share is a result, not a note
        *lines, last = done.stderr.splitlines()
        share = f"{100 * result.where['share']:.4g} % of the rows"
        done.stderr = "\n".join(lines if share in last else [*lines, last])
    assert list(map(plain, said)) == list(map(plain, done.stderr.splitlines())), done.args
    assert (result is None) == (done.returncode == 2), done.args
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert result is None or np.size(next(iter(result.values()))) == len(rows), done.args
    # Python also gives back whatever was typed.
    assert not rows or set(rows[0]) <= set(result) <= {*rows[0], *typed}, done.args
    for name in rows[0] if rows else ():
        column, cells = np.ravel(result[name]), [row[name] for row in rows]
        if column.dtype.kind in "fiu":
            assert np.array_equal(column, [float(x or "nan") for x in cells], equal_nan=True), name
        else:
            assert [str(x).lower() for x in column] == [x.lower() for x in cells], name
    return result is not None, {note.message.code for note in notes}


@pytest.fixture
def tables(tmp_path):
    for name, text in TABLES.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return {name: str(tmp_path / f"{name}.csv") for name in TABLES}


@pytest.mark.parametrize("command", [[], ["psp"]], ids=["net", "psp"])
def test_seeded_mixes_agree(dexpeak, tables, command):
    draw, solved, codes = random.Random(7), 0, set()
    for _ in range(120):
        source = draw.choice(["pair", "e", *TABLES])
        typed = dict(dict(pair=PAIR, e=E).get(source, {}))
        options = dict(events=tables[source]) if source == "events" else {}
        for more in draw.sample(TYPED, draw.randint(0, 2)):
            typed.update(more)
        is_sweep = source in ("ranges", "spread")
        for more in draw.sample(OPTIONS if is_sweep else OPTIONS[:-3], draw.randint(0, 2)):
            options.update(more)
        options.update(dict(samples=7) if is_sweep else {})

        function = dx.psp if command else dx.sweep if is_sweep else dx.net_peak
        table = None if source == "events" else tables.get(source)
        has_rows, heard = compare(dexpeak, command, function, table, typed, options)
        solved, codes = solved + has_rows, codes | heard
    assert 40 < solved < 110 and len(codes) >= 6, (solved, codes)


@pytest.mark.parametrize("command, function, typed, options", [
    (["wave"], dx.wave, E, dict(step=2)),
    (["psp"], dx.psp, dict(E, tau_m=0.02, t=(0, 5)), dict(step=1)),
    (["kernel"], dx.kernel, dict(tau_rise=[1, 2, 20], tau_decay=10), {}),
    (["weight"], dx.weight, dict(tau_m=20, r_in=200, tau_decay=[2, 5, 20], psp=1), {}),
    ([], dx.sweep, dict(PAIR, P={1, 2}, delta_i=(1, 3)), dict(grid=3))])
def test_the_other_tasks_agree(dexpeak, command, function, typed, options):
    assert compare(dexpeak, command, function, None, typed, options)[0]


def test_a_table_means_the_same_as_a_path_and_as_a_mapping(tables):
    law = dict(delta_min=1, m=4, k=0.5, samples=20)
    with pytest.warns(dx.Note):
        by_path = dx.sweep(tables["ranges"], **law)
        by_value = dx.sweep(dx.read_ranges(tables["ranges"]), **law)
    assert np.array_equal(by_path.delta_i, by_value.delta_i)
    assert by_path.delta_i == pytest.approx(1 + 4 * np.exp(-0.5 * by_path.g_e))


def test_a_typed_stand_in_replaces_a_column(dexpeak, tables):
    rows = dexpeak.rows("psp", "--params", tables["points"], "r_in=250")
    assert [(row["g_leak"], row["e_leak"]) for row in rows] == [("4", "-65")] * 2
