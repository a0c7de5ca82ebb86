"""Quoted cells are read and written as Python's csv module writes and reads them."""
import csv
import io
import itertools

import pytest

K = "tau_er=0.5 tau_ed=5 tau_ir=1 tau_id=20 P=2".split()


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_every_short_label_passes_through(dexpeak, delimiter, quoting):
    middles = map("".join, itertools.product('",; \t\nx', repeat=3))
    labels = [end + middle + end for middle in middles for end in 'a"']
    table = io.StringIO()
    writer = csv.writer(table, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows([["label", "g_e", "again"], *([label, 1, label] for label in labels)])
    rows = dexpeak.rows("--params", "-", *K, stdin=table.getvalue())
    assert [(row["label"], row["again"]) for row in rows] == list(zip(labels, labels))


def test_spaces_may_stand_around_quotes_and_cells_may_be_empty(dexpeak):
    table = 'label,g_e,cell,layer,remark\n "x, y" , "2"\t,,"",\n'
    [row] = dexpeak.rows("--params", "-", *K, stdin=table)
    assert (row["label"], row["g_e"]) == ("x, y", "2")
    assert row["cell"] == row["layer"] == row["remark"] == ""


@pytest.mark.parametrize("line", ['"a"b,1', '"a" "b",1', 'a"b,"1"', '"a,1'])
def test_a_stray_or_open_quote_is_refused(dexpeak, line):
    assert "quote" in dexpeak.refusal("--params", "-", *K, stdin=f"label,g_e\nx,1\n{line}\n")
