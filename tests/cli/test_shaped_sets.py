"""The main job, wave and psp with any waveform as E or I."""
import math

import numpy as np
import pytest

E = "0.7*exp(-t/3) + 0.3*exp(-t/40) - exp(-t/0.4)"
SIGMOID = "(1-exp(-2*t))^2*exp(-t/5)"
EXAMPLE = ["--exc-shape", E, "--inh-shape", SIGMOID, "g_e=1", "P=1.5", "delta_i=0.5"]
MIXED = ["--exc-shape", "(1 - w)*exp(-t/3) + w*exp(-t/slow) - exp(-t/0.4)",
         "g_e=1", "P=1.5", "tau_ir=1", "tau_id=10", "delta_i=2"]
DOUBLE = "exp(-t/decay) - exp(-t/rise)"
SIZES = ["g_e=1", "P=2", "delta_i=1.5"]
AS_PAIR = [*SIZES, "tau_er=1", "tau_ed=6", "tau_ir=2", "tau_id=12"]
AS_SHAPES = [*SIZES, "--exc-shape", DOUBLE, "--inh-shape", DOUBLE,
             "exc.rise=1", "exc.decay=6", "inh.rise=2", "inh.decay=12"]
TRAIN = ["pulses=4", "rate=50", "U_e=0.3", "f_e=0.2", "tau_fac_e=80", "U_i=0.6", "tau_rec_i=200"]


def test_a_second_decay_against_a_sigmoid_rise_is_proved(dexpeak):
    row, = dexpeak.rows(*EXAMPLE, "--certify", "--with", "area")
    assert row["certified"] == "true" and "tau_er" not in row
    for name, value in dict(peak=0.85819441558486, t_peak=0.539762038699196,
                            trough=-0.632071839182646, t_trough=2.36372790199073).items():
        for column in (name, name + "_lo", name + "_hi"):
            assert float(row[column]) == pytest.approx(value, abs=1e-14)


@pytest.mark.parametrize("command", [
    ["--with", "area", "--certify"], ["t=3..9"], TRAIN, ["pulses=inf", "rate=80", "--certify"],
    [*TRAIN, "--per-pulse", "--certify", "--with", "area"], ["wave", "--step", "0.5"],
    ["wave", *TRAIN], ["wave", "pulses=inf", "rate=80", "t=-20..30"], ["psp", "--certify"],
    ["psp", "--step", "2"], ["psp", *TRAIN, "--per-pulse"], ["psp", "pulses=inf", "rate=80"]],
    ids=" ".join)
def test_the_double_exponential_as_a_shape_gives_the_rows_of_the_pair(dexpeak, command):
    rows, expected = dexpeak.rows(*command, *AS_SHAPES), dexpeak.rows(*command, *AS_PAIR)
    assert len(rows) == len(expected)
    for row, wanted in zip(rows, expected):
        for name in set(wanted) - {"tau_er", "tau_ed", "tau_ir", "tau_id"}:
            if row[name] != wanted[name]:
                assert float(row[name]) == pytest.approx(float(wanted[name]), abs=1e-7), name


def test_a_wanted_psp_finds_the_g_e_of_the_pair(dexpeak):
    (row,), (wanted,) = (dexpeak.rows("psp", "psp=0.4", *given[1:])
                         for given in (AS_SHAPES, AS_PAIR))
    assert float(row["g_e"]) == pytest.approx(float(wanted["g_e"]), rel=1e-8)


def test_a_sweep_has_the_same_rows_on_any_threads_and_vector_path(dexpeak):
    sweep = [*MIXED, "w=0..0.6", "slow=20..200", "--samples", 3000, "--format", "csv"]
    texts = {dexpeak(*sweep, "--threads", threads, env={"DEXPEAK_VECTOR": path}).stdout
             for threads, path in ((1, "portable"), (2, "avx2"), (3, "avx512"))}
    assert len(texts) == 1


def test_a_parameter_is_ranged_and_has_an_effect(dexpeak):
    report = dexpeak.json(*MIXED, "w=0..0.6", "slow=20..200", "--samples", 500, "--result",
                          "trough")
    assert report["ranges"]["w"]["max"] == 0.6 and "tau_er" not in report["ranges"]
    assert report["effect"]["w"] > report["effect"]["slow"] > 0


def test_rows_serve_again_as_a_table_and_a_bad_one_is_skipped(dexpeak):
    text = dexpeak(*MIXED, "w=0.1,0.3", "slow=40", "--format", "csv").stdout
    again = dexpeak.rows(*MIXED[:2], "--params", "-", stdin=text)
    assert [row["peak"] for row in again] == [row["input_peak"] for row in again]

    table = "w,slow\n0.1,40\n0.2,-40\n0.3,40\n"
    assert ":3:" in dexpeak.refusal(*MIXED, "--params", "-", stdin=table)
    kept = dexpeak.rows(*MIXED, "--params", "-", "--skip-bad", stdin=table, status=1)
    assert [row["trough"] for row in kept] == [row["trough"] for row in again]


def test_conditions_and_inverses_take_its_parameters(dexpeak):
    row, = dexpeak.rows(*MIXED, "slow=40", "w=0..1", "--solve", "w", "--target", "trough=-0.8")
    check, = dexpeak.rows(*MIXED, "slow=40", f"w={row['w']}")
    assert float(check["trough"]) == pytest.approx(-0.8, abs=1e-12)

    rows = dexpeak.rows(*MIXED, "slow=40", "w=0..1", "--samples", 200, "--where", "trough < -0.8")
    assert rows and all(float(kept["w"]) < float(row["w"]) for kept in rows)


def test_a_file_of_equations_is_the_same_synapse(dexpeak):
    others = [*SIZES, "tau_ir=2", "tau_id=12"]
    row, = dexpeak.rows("--exc", "data/chain.eqs", "tau_r=1", *others)
    wanted, = dexpeak.rows("tau_er=1", "tau_ed=5", *others)
    assert float(row["trough"]) == pytest.approx(float(wanted["trough"]), abs=1e-13)


def test_a_model_file_gives_its_size_reversal_and_plasticity(dexpeak):
    """The file's AMPA conductance is a double exponential with the plasticity that trains have."""
    train = ["psp", "pulses=4", "rate=40", "--per-pulse"]
    rows = dexpeak.rows(*train, "--exc", "data/glutamate.mod#g_ampa", "e=-10", "tau_r_ampa=0.4",
                        "tau_d_ampa=3", "Use=0.3", "Dep=200", "Fac=50")
    expected = dexpeak.rows(*train, "g_e=1", "e_exc=-10", "tau_er=0.4", "tau_ed=3", "U_e=0.3",
                            "tau_rec_e=200", "tau_fac_e=50")
    assert [float(row["psp_peak"]) / float(rows[0]["g_e"]) for row in rows] == pytest.approx(
        [float(row["psp_peak"]) for row in expected], rel=0.03)
    assert [float(row["peak_ratio"]) for row in rows] == pytest.approx(
        [float(row["peak_ratio"]) for row in expected], rel=1e-12)
    assert rows[0]["e_exc"] == expected[0]["e_exc"]
    assert "give U_e itself" in dexpeak.refusal(*train, "--exc", "data/glutamate.mod#g_ampa",
                                                "g_e=1", "Use=0.2,0.4")


@pytest.mark.parametrize("rise", [0.5, 4, 0])
def test_a_fit_with_two_decays_serves_whole(dexpeak, tmp_path, rise):
    def unit(decay, t):
        if rise in (0, decay):
            return t / decay * np.exp(1 - t / decay) if rise else np.exp(-t / decay)
        top = rise * decay / (decay - rise) * math.log(decay / rise)
        return (np.exp(-t / decay) - np.exp(-t / rise)) / (
            math.exp(-top / decay) - math.exp(-top / rise))

    fit = dexpeak.rows("fit", "data/simulated-epsc.csv", "--sweeps", 0, "--decays", 2,
                       "--no-intervals", "v_hold=-70", "e_rev=0")[0]
    fit.update(tau_rise=rise, tau_decay=4, tau_slow=30, slow_share=0.25, g=2)
    path = tmp_path / "fit.csv"
    path.write_text(",".join(fit) + "\n" + ",".join(map(str, fit.values())) + "\n")

    rows = dexpeak.rows("wave", "--exc", path, "--step", 0.5)
    t, e = (np.array([float(row[name]) for row in rows]) for name in "te")
    fine = np.linspace(0, 20, 200001)
    height = np.max(0.75 * unit(4, fine) + 0.25 * unit(30, fine))
    assert e == pytest.approx(2 * (0.75 * unit(4, t) + 0.25 * unit(30, t)) / height, abs=1e-7)


@pytest.mark.parametrize("arguments, words", [
    (["bounds", *EXAMPLE], "bounds does not cover a general waveform"),
    ([*EXAMPLE, "--digits", 20], "--digits does not cover a general waveform"),
    ([*EXAMPLE, "--with", "gradient"], "does not cover a general waveform"),
    (["psp", *EXAMPLE, *TRAIN, "--per-pulse", "--certify"], "pulse by pulse"),
    ([*EXAMPLE, "tau_ed=5"], "tau_ed belongs to a double exponential"),
    ([*EXAMPLE, "--solve", "tau_id", "--target", "peak=0.5"], "tau_id belongs to a double"),
    ([*EXAMPLE, "--result", "rho_e", "g_i=1..2"], "rho_e"),
    ([*EXAMPLE, "--exc", "data/chain.eqs"], "both give E"),
    ([*MIXED, "w=0.2"], "needs a value for slow"),
    ([*MIXED, "w=0.2", "slow=-3"], "grows without bound")])
def test_what_cannot_be_done_is_refused(dexpeak, arguments, words):
    assert words in dexpeak.refusal(*arguments)


@pytest.mark.parametrize("arguments, words", [
    (EXAMPLE, "inhibition"), (["wave", *EXAMPLE, *TRAIN], "amplitude of E"),
    (["psp", *EXAMPLE, *TRAIN], "E alone"), (["psp", *EXAMPLE, "--step", 1], "E alone"),
    ([*MIXED, "slow=40", "w=0.1,0.4"], "w = 0.4"),
    ([*MIXED, "slow=20..200", "w=0..0.6", "--samples", 100, "--result", "trough"], "slow")])
def test_it_is_drawn(dexpeak, tmp_path, arguments, words):
    dexpeak(*arguments, "--plot", tmp_path / "figure.gp")
    assert words in (tmp_path / "figure.gp").read_text("utf-8")
