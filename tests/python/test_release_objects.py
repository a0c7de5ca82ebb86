"""The Python calls of a release give the same results, and its pickles load."""
import inspect
import io
import pickle
import re
from functools import lru_cache
from operator import attrgetter

import numpy as np
import pytest
from released import (INTERFACES, RELEASES, as_lists, assert_kept, assert_same_answer,
                      each_recorded, each_release)

import dexpeak as dx

S = dict(g_e=1, P=2, delta_i=1, tau_er=0.5, tau_ed=5, tau_ir=1, tau_id=20)


@lru_cache
def pickled(release):
    return pickle.loads((release / "objects.pickle").read_bytes())


def having(part):
    return pytest.mark.parametrize("release", [r for r in RELEASES if part in pickled(r)],
                                   ids=attrgetter("name"))


def assert_as_recorded(release, call, result):
    assert_same_answer(call.partition("(")[0], INTERFACES[release]["calls"][call], as_lists(result))


def test_the_version_is_the_packages(root):
    assert f"AC_INIT([dexpeak], [{dx.__version__}]" in (root / "configure.ac").read_text()


@each_release
def test_every_name_is_still_there(release):
    for name in INTERFACES[release]["names"]:
        owner, _, member = name.partition(".")
        assert owner in dx.__all__ and (not member or hasattr(getattr(dx, owner), member)), name


@each_recorded("signatures")
def test_arguments_keep_their_names_places_and_defaults(release, item):
    listed = INTERFACES[release]["signatures"][item][1:-1]
    then = inspect.signature(eval(f"lambda {listed}: None", dict(inf=np.inf))).parameters
    now = inspect.signature(attrgetter(item)(dx)).parameters
    for place, old in enumerate(then.values()):
        if old.kind == old.VAR_KEYWORD:
            assert old.kind in [new.kind for new in now.values()]
            continue
        new = now[old.name]
        assert old.default is old.empty or new.default == old.default, old.name
        if old.kind == old.POSITIONAL_OR_KEYWORD:
            assert new.kind == old.kind and list(now).index(old.name) == place, old.name
    for new in now.values():
        is_optional = new.default is not new.empty or new.kind in (new.VAR_POSITIONAL,
                                                                   new.VAR_KEYWORD)
        assert new.name in then or is_optional, new.name


@each_recorded("calls")
def test_calls_give_the_same_results(release, item, root, monkeypatch):
    monkeypatch.chdir(root)
    assert_as_recorded(release, item, eval(item, {**vars(dx), "S": S}))


@each_release
def test_pickles_load(release):
    stored = pickled(release)
    assert_kept(INTERFACES[release]["pickled"], as_lists(dict(rates=stored["rates"](-35),
                                                              table=stored["table"](-34.5))))
    assert stored["table"].outside_count == 1
    assert (stored["error"].line, stored["error"].column, str(stored["error"])) == (3, 4, "bad")

    result = stored["result"]
    assert isinstance(result, dx.Result) and "peak_lo" in repr(result)
    np.testing.assert_allclose(result.peak, dx.net_peak(**{**S, "g_e": [1, 2]}).peak, rtol=1e-13)


@having("results")
def test_every_kind_of_result_loads_and_prints(release):
    for call, stored in pickled(release)["results"].items():
        result = pickle.loads(stored)
        assert_as_recorded(release, call, result)
        assert repr(result), call


@each_recorded("drawn")
def test_pickled_results_still_draw(release, item):
    from matplotlib.figure import Figure
    figure = Figure()
    pickle.loads(pickled(release)["results"][item]).plot(figure.subplots())
    assert any(ax.has_data() for ax in figure.axes)


@having("results")
def test_pickled_fits_and_audits_keep_their_methods(release):
    results = pickled(release)["results"]
    [call] = [call for call in results if re.fullmatch(r'fit.*\.ranges\("exc"\)', call)]
    fits = pickle.loads(results[call.rpartition(".ranges")[0]])
    assert_as_recorded(release, call, fits.ranges("exc"))
    np.testing.assert_allclose(fits.curve(fits.onset + fits.t_peak).diagonal(),
                               fits.baseline + fits.amplitude, rtol=1e-4)

    [audit] = [pickle.loads(results[call]) for call in results if call.startswith("audit")]
    assert audit.decided and audit.patch.startswith(b"--- data/sodium.mod")
    assert list(audit.summaries) == ["data/sodium.mod"]


@having("channels")
def test_pickled_channels_load_without_their_files(release):
    rates = {name: channel(-35) for name, channel in pickled(release)["channels"].items()}
    assert_kept(INTERFACES[release]["channels"], as_lists(rates))


@having("exceptions")
def test_pickled_errors_and_notes_load(release):
    for message, exception in pickled(release)["exceptions"].items():
        assert isinstance(exception, (dx.Error, dx.Note)) and str(exception) == message


@having("indexed")
def test_a_pickled_result_keeps_its_index(release):
    """The index is an object of pandas 1, which later versions load only through read_pickle."""
    result = pytest.importorskip("pandas").read_pickle(io.BytesIO(pickled(release)["indexed"]))
    assert result.to_pandas().g_e.to_dict() == {7: 1, 9: 2}
