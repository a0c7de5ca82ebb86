"""Compares today's results with those that a release gave.

tests/data/release-1 holds what commit d74a105 printed, wrote and declared, and release-2 that of
7630f09. Neither is ever made anew. A result that was later found to be wrong is left out.
"""
import json
import math
from pathlib import Path

import numpy as np
import pytest

RELEASES = sorted((Path(__file__).resolve().parent / "data").glob("release-*"))
INTERFACES = {release: json.loads((release / "interface.json").read_text()) for release in RELEASES}

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)

# These describe the method or the build, or are prose, and are not the answer.
FREE_TO_CHANGE = {"version", "value_error", "time_error", "max_ulp", "worst_x", "notes", "message",
                  "text"}


def each_recorded(part):
    """Runs a test for each item of that part of each release's interface."""
    return pytest.mark.parametrize("release, item", [
        pytest.param(release, item, id=f"{release.name} {item[:50]}")
        for release in RELEASES for item in INTERFACES[release].get(part, ())])


def as_lists(result):
    if isinstance(result, dict):
        return {name: as_lists(column) for name, column in result.items()}
    if isinstance(result, (list, tuple)):
        return [as_lists(item) for item in result]
    return np.asarray(result).tolist()


def assert_kept(then, now, where="", rel=1e-9):
    """Every key is still there, with the same value to within the promised accuracy."""
    if isinstance(then, dict):
        assert set(then) <= set(now), where
        for key in set(then) - FREE_TO_CHANGE:
            assert_kept(then[key], now[key], f"{where}.{key}", rel)
    elif isinstance(then, list):
        assert not then or len(then) == len(now), where
        for old, new in zip(then, now):
            assert_kept(old, new, where, rel)
    elif where.endswith("error_bound"):
        assert 0 < now <= 1.01 * then, where
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=rel, abs=1e-13, nan_ok=math.isnan(then)), where
    else:
        assert now == then, where


def assert_bounds_overlap(then, now):
    """A search may end elsewhere, but two enclosures of one number overlap."""
    assert set(then) <= set(now)
    for name in ("peak", "trough", "t_peak"):
        for end, old in then[name].items():
            new = now[name][end]
            assert set(old) <= set(new)
            assert max(old["lo"], new["lo"]) <= min(old["hi"], new["hi"])
    assert now["peak_kinds"] == then["peak_kinds"]


def _findings(table):
    rows = table.get("rows") if "rows" in table else [
        dict(zip(table, row)) for row in zip(*table.values())]
    return {(row["file"], row["line"], row["name"], row["kind"]): row for row in rows}


def assert_findings_kept(then, now):
    """An audit may find more, and in another order."""
    assert set(then) <= set(now)
    assert_kept(_findings(then), _findings(now), rel=1e-6)


def assert_same_answer(job, then, now):
    """job is the command or the function that gave them."""
    if job == "bounds":
        assert_bounds_overlap(then, now)
    elif job == "audit":
        assert_findings_kept(then, now)
    else:
        # A least-squares optimum is flat, so another path to it ends a little way off.
        assert_kept(then, now, rel=1e-4 if job == "fit" else 1e-9)
