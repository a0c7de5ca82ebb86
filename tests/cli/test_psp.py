"""psp and weight."""
import pytest

KINETICS = "tau_er=7 tau_ed=16 tau_ir=13 tau_id=27".split()
LAW = "delta_min=2.54 m=18.15 k=1.43".split()


@pytest.mark.parametrize("vector", ["portable", "avx2", "avx512"])
def test_reference_cases(dexpeak, vector):
    for row in dexpeak.rows("psp", "--params", "tests/data/psp.csv",
                            env={"DEXPEAK_VECTOR": vector}):
        assert float(row["psp_peak"]) == pytest.approx(float(row["ref_psp_peak"]), rel=1e-8)
        assert float(row["t_psp_peak"]) == pytest.approx(float(row["ref_t_psp_peak"]), abs=1e-6)
        assert (row["psp_peak"] == row["psp_peak_e"]) == (float(row["g_i"]) == 0)


def test_a_sweep_over_the_membrane(dexpeak, tmp_path):
    job = ("psp", "--params", "data/ranges.csv", "c_m=20..500", "--samples", 2000)
    report = dexpeak.json(*job, "--plot", tmp_path / "a.gp")
    assert report["sensitivity"]["c_m"] > 0.2 and report["ranges"]["g_leak"]["min"] == 6.25
    assert "g_leak 6.25 nS" in dexpeak(*job).stdout
    portable = dexpeak.rows(*job, env={"DEXPEAK_VECTOR": "portable"})
    assert dexpeak.rows(*job, "--threads", 3) == portable


def test_the_papers_normalisation(dexpeak, tmp_path):
    rows = dexpeak.json("psp", "--params", "data/normalisation.csv", "--fit", "--plot",
                        tmp_path / "a.svg")["rows"]
    assert [row["P"] for row in rows] == [1, 2, 4]
    assert [row["gamma"] for row in rows] == pytest.approx([50.221, 24.870, 12.408], abs=5e-4)
    assert "γ = 24.87 mV" in (tmp_path / "a.svg").read_text()


def test_the_delay_law_in_the_main_job(dexpeak):
    assert dexpeak.json(*KINETICS, *LAW, "g_e=1", "P=2")["rows"][0]["delta_i"] == 6.883456938724144
    assert "delay_k" in dexpeak.refusal(*KINETICS, *LAW[:2], "g_e=1", "P=2")
    assert "both given" in dexpeak.refusal(*KINETICS, *LAW, "g_e=1", "P=2", "delta_i=1")


def test_the_conductance_for_a_wanted_psp(dexpeak):
    [row] = dexpeak.json("psp", *KINETICS, *LAW, "P=4", "psp=5.880356917")["rows"]
    assert (row["g_e"], row["g_i"]) == pytest.approx((2, 8), rel=1e-8)
    assert "reversal potential" in dexpeak.refusal("psp", *KINETICS, "g_i=1", "psp=65")
    assert "out of reach" in dexpeak.refusal("psp", *KINETICS, "P=4", "psp=40")


@pytest.mark.parametrize("bad", ["c_m=0", "g_leak=-1", "c_m=0..100"])
def test_a_membrane_must_be_positive(dexpeak, bad):
    assert "must be positive" in dexpeak.refusal("psp", "--params", "data/ranges.csv", bad)


@pytest.mark.parametrize("given, current, t_peak", [
    ("tau_m=10 tau_decay=0.5 psp=0.15", 87.80849352920845, None),
    ("tau_m=10 tau_rise=2 tau_decay=2 psp=1", 76.91915714546843, 6.650997646159212),
    ("tau_m=2 tau_rise=10 tau_decay=10 psp=1", 128.1819003657823, 12.41278557936069),
    ("tau_m=10 tau_rise=10 tau_decay=10 psp=1", 33.97852285573807, 20)])
def test_weight(dexpeak, given, current, t_peak):
    *model, psp = given.split()
    [row] = dexpeak.json("weight", "c_m=250", *model, psp)["rows"]
    assert row["current"] == pytest.approx(current, rel=1e-15)
    assert t_peak is None or row["t_psp_peak"] == pytest.approx(t_peak, rel=1e-15)
    [back] = dexpeak.json("weight", "c_m=250", *model, f"current={current}")["rows"]
    assert back["psp"] == pytest.approx(row["psp"], rel=1e-15)


def test_a_wanted_psp_near_the_top_of_a_hump(dexpeak):
    job = ("psp", *KINETICS, "P=6", "delta_min=0", "m=18.15", "k=1.43", "e_inh=-80")
    reached = dexpeak.json(*job, "g_e=0.74")["rows"][0]["psp_peak"]
    [row] = dexpeak.json(*job, f"psp={reached - 1e-4}")["rows"]
    assert row["g_e"] < 0.74 and row["psp_peak"] == pytest.approx(reached - 1e-4, rel=1e-10)


def test_a_membrane_under_other_names_is_not_ignored(dexpeak):
    assert "did you mean e_leak" in dexpeak.refusal("psp", "--params", "-", *KINETICS,
                                                    stdin="g_e,g_i,E_L\n1,2,-80\n")


def test_the_fit_takes_whole_series_and_leaves_the_file_to_the_rows(dexpeak, tmp_path):
    job = ("psp", "--params", "data/normalisation.csv", "--fit")
    assert len(dexpeak.json(*job, "-o", tmp_path / "rows.csv")["rows"]) == 3
    assert len((tmp_path / "rows.csv").read_text().splitlines()) == 16
    assert "part of each series" in dexpeak.refusal(*job, "--shard", "1/2")
    assert "series of g_e" in dexpeak.refusal("psp", *KINETICS, "g_e=1", "P=2", "c_m=50..200",
                                              "--grid", 5, "--fit")
