"""NeuroML channels, against the formulas of NeuroML's core types written out in Python."""
from math import cosh, exp, log

import pytest

V = -31.5
FORWARD = '<forwardRate type="HHExpLinearRate" rate="2per_ms" midpoint="-40mV" scale="0.01 V"/>'
REVERSE = '<reverseRate type="HHExpRate" rate="500 per_s" midpoint="-60mV" scale="-18mV"/>'
STEADY = '<steadyState type="HHSigmoidVariable" rate="0.9" midpoint="-35mV" scale="6mV"/>'
COURSE = '<timeCourse type="fixedTimeCourse" tau="0.007s"/>'
WARM = '<q10Settings type="q10ExpTemp" q10Factor="3" experimentalTemp="293.15 K"/>'
DOUBLE = '<q10Settings type="q10Fixed" fixedQ10="2"/>'
ALPHA, BETA = 2 * 0.85 / (1 - exp(-0.85)), 0.5 * exp(-28.5 / 18)
INF = 0.9 / (1 + exp(-3.5 / 6))


def document(gates, types="", channel="ionChannelHH"):
    return f'<neuroml>\n<{channel} id="c">{gates}</{channel}>\n{types}\n</neuroml>'


def own_time(dynamics, members="", others=""):
    """A gate whose time course is a type of the file's own."""
    return document(
        f'<gateHHratesTau id="m">{FORWARD}{REVERSE}{others}<timeCourse type="own" k="4 mV"/>'
        '</gateHHratesTau>',
        '<ComponentType name="own" extends="baseVoltageDepTime">'
        '<Constant name="MS" dimension="time" value="1ms"/>'
        '<Parameter name="k" dimension="voltage"/>'
        f'<Constant name="MV" dimension="voltage" value="1 mV"/>{members}\n'
        f'<Dynamics>{dynamics}</Dynamics></ComponentType>')


def time_of(expression, members="", others=""):
    return own_time(f'<DerivedVariable name="out" exposure="t" value="{expression}"/>', members,
                    others)


@pytest.fixture
def row(dexpeak):
    def first(text, *arguments, v=V):
        found = dexpeak.json("rates", "-", f"v={v}", *arguments, stdin=text)["rows"][0]
        return {name: value for name, value in found.items() if name != "v"}
    return first


@pytest.mark.parametrize("kind, parts, inf, tau", [
    ("gateHHrates", FORWARD + REVERSE, ALPHA / (ALPHA + BETA), 1 / (ALPHA + BETA)),
    ("gateHHtauInf", STEADY + COURSE, INF, 7),
    ("gateHHratesTau", FORWARD + REVERSE + COURSE, ALPHA / (ALPHA + BETA), 7),
    ("gateHHratesInf", FORWARD + REVERSE + STEADY, INF, 1 / (ALPHA + BETA)),
    ("gateHHratesTauInf", FORWARD + REVERSE + STEADY + COURSE, INF, 7)])
def test_every_gate_type(row, kind, parts, inf, tau):
    want = dict(alpha_m=ALPHA, beta_m=BETA) if "rates" in kind else {}
    want.update(m_inf=inf, tau_m=tau / 18, q10_m=18)
    text = document(f'<gate id="m" type="{kind}">{WARM}{DOUBLE}{parts}</gate>')
    got = row(text, "--celsius", 40)
    assert list(got) == list(want) and got == pytest.approx(want, rel=1e-14)
    assert row(text, "celsius=40") == got and row(text)["q10_m"] == 2


def test_instantaneous_and_fractional_gates(row):
    rising = STEADY.replace("HHSigmoid", "HHExp")
    linear = STEADY.replace("HHSigmoid", "HHExpLinear")
    got = row(document(
        f'<gateHHInstantaneous id="a">{linear}</gateHHInstantaneous><gateFractional id="h">{DOUBLE}'
        f'<subGate id="x" fractionalConductance="0.25">{STEADY}{COURSE}</subGate>'
        f'<subGate id="y" fractionalConductance="0.75">{rising}{COURSE}</subGate></gateFractional>'
        '<q10ConductanceScaling q10Factor="2" experimentalTemp="10degC"/>'), "--celsius", 30)
    x = 3.5 / 6
    assert got == pytest.approx(dict(
        a_inf=0.9 * x / (1 - exp(-x)), tau_a=0, h_inf=INF / 4 + 0.675 * exp(x), h_x_inf=INF,
        tau_h_x=3.5, h_y_inf=0.9 * exp(x), tau_h_y=3.5, q10_h=2, conductanceScale=4), rel=1e-14)


def test_a_kinetic_scheme_gives_its_rates(row):
    got = row(document(
        '<gateKS id="n"><closedState id="a"/><closedState id="b"/><openState id="o"/>'
        f'<forwardTransition from="a" to="b">{FORWARD.replace("forwardRate", "rate")}'
        '</forwardTransition>'
        f'<reverseTransition from="a" to="b">{REVERSE.replace("reverseRate", "rate")}'
        '</reverseTransition>'
        f'<tauInfTransition from="b" to="o">{STEADY}{COURSE}</tauInfTransition>'
        '<vHalfTransition from="a" to="o" vHalf="0mV" z="1.5" gamma="0.75" tau="3ms" tauMin="1ms"/>'
        '</gateKS>', channel="ionChannelKS"))
    forward, reverse = exp(1.5 * 0.75 * V / 25.3) / 3, exp(-1.5 * 0.25 * V / 25.3) / 3
    assert got == pytest.approx(dict(
        rate_n_a_b=ALPHA, rate_n_b_a=BETA, rate_n_b_o=INF / 7, rate_n_o_b=(1 - INF) / 7,
        rate_n_a_o=1 / (1 / forward + 1), rate_n_o_a=1 / (1 / reverse + 1), q10_n=1), rel=1e-14)


@pytest.mark.parametrize("expression, want", [
    ("MS*cosh(v/k)^2", cosh(V / 4) ** 2),
    ("MS*exp(-(v/k)^2/100)", exp(-(V / 4) ** 2 / 100)),
    ("MS*(ln(2) + log(3) + H(v) + 2*H(0 - v) + 4*H(0))", log(6) + 4),
    ("3/(alpha + beta)", 3 / (ALPHA + BETA)),
    ("MS*caConc/c + MS*vShift/MV", 0.5),
    ("MS*temperature/T", 279.45 / 300),
    # Where dimensions do not agree, LEMS has the numbers in SI units.
    ("0.002", 2), ("exp(v)*MS", exp(V / 1000)), ("MS*(v + 1)", 1 + V / 1000), ("MS*2^k", 2**0.004),
    ("own", 120000), ("MS*density", 30)])
def test_a_type_of_the_files_own(row, expression, want):
    text = time_of(expression,
                   '<Constant name="c" dimension="concentration" value="1e-10 mol_per_cm3"/>'
                   '<Constant name="T" dimension="temperature" value="26.85degC"/>'
                   '<Constant name="own" dimension="time" value="2 aeon"/>'
                   '<Constant name="density" value="3 mS_per_cm2"/>')
    text = text.replace("</neuroml>", '<Unit symbol="aeon" scale="6" power="1"/></neuroml>')
    assert row(text)["tau_m"] == pytest.approx(want, rel=1e-14)


def test_what_the_cell_supplies_is_noted_or_given(dexpeak, row):
    text = time_of("MS*(caConc/c + vShift/MV)", '<Constant name="c" value="1 mM"/>')
    notes = dexpeak("rates", "-", "v=0", stdin=text).stderr
    assert "caConc is not given" in notes and "vShift is not given" in notes
    assert "given" not in dexpeak("rates", "-", "v=0", "caConc=1", "vShift=2", stdin=text).stderr
    assert row(text, "caConc=500 uM", "vShift=2")["tau_m"] == 2.5

    text = time_of("MS*naConc/c", '<Requirement name="naConc" dimension="concentration"/>'
                   '<Constant name="c" value="1 mM"/>')
    assert "tau_m" not in row(text) and row(text, "naConc=3")["tau_m"] == 3

    text = time_of("MS*temperature/K*rateScale", '<Constant name="K" value="1K"/>', WARM)
    assert row(text)["tau_m"] == 293.15
    rows = dexpeak.json("rates", "-", "celsius=0..10", "--step", 10, "v=0", stdin=text)["rows"]
    assert [x["tau_m"] for x in rows] == pytest.approx([273.15, 283.15], rel=1e-15)


def test_the_first_case_that_holds_counts(dexpeak, row):
    text = own_time('<ConditionalDerivedVariable name="t"><Case value="3*MS"/>'
                    '<Case condition="v .lt. -60*MV .or. 0.gt.1" value="MS*log(-v/MV)"/>'
                    '<Case condition="v .leq. 0 .and. v .neq. -5*MV" value="2*MS"/>'
                    '</ConditionalDerivedVariable>')
    got = [row(text, v=v)["tau_m"] for v in (-61, -60, -5, 0, 1)]
    assert got == pytest.approx([log(61), 2, 3, 2, 3], rel=1e-15)

    cases = ('<ConditionalDerivedVariable name="t"><Case condition="v .lt. 0" value="MS"/>'
             '<Case condition="v .%s. 0" value="MS + MS*v/k"/></ConditionalDerivedVariable>')
    assert row(own_time(cases % "gt"), v=0)["tau_m"] is None
    table = dexpeak.json("lut", "-", "v=-1..1", "--step", 0.4, stdin=own_time(cases % "geq"))
    assert 0.025 <= table["curves"]["tau_m"]["error_bound"] < 0.03


def test_a_state_of_the_files_own_gives_its_rates(row):
    got = row(document(
        '<gate id="w" type="slow"/>',
        '<ComponentType name="slow" extends="gate"><Constant name="u" value="10 mV"/>'
        '<Constant name="s" value="2 ms"/><Dynamics><StateVariable name="q"/>'
        '<DerivedVariable name="a" value="exp(v/u)"/>'
        '<TimeDerivative variable="q" value="(a - (a + 3)*q)/s"/></Dynamics></ComponentType>'))
    a = exp(V / 10)
    assert got == pytest.approx(dict(alpha_w=a / 2, beta_w=1.5, w_inf=a / (a + 3),
                                     tau_w=2 / (a + 3)), rel=1e-14)


def test_local_includes_are_followed(dexpeak, tmp_path):
    channel, types = time_of("2*MS + other").split("<ComponentType", 1)
    (tmp_path / "parts").mkdir()
    (tmp_path / "cell.nml").write_text(
        '<neuroml><include href="parts/c.nml"/><include href="gone.nml"/>'
        '<include href="https://example.invalid/k.nml"/><cell id="cell"/></neuroml>')
    (tmp_path / "parts/c.nml").write_text(
        channel + '<include href="types.xml"/><include href="../cell.nml"/></neuroml>')
    library = '<Lems><Include file="Cells.xml"/><ComponentType' + types.replace("neuroml", "Lems")

    (tmp_path / "parts/types.xml").write_text(library.replace(" + other", ""))
    done = dexpeak("rates", tmp_path / "cell.nml#c", "v=0", "--show", "tau_m", "--format", "csv")
    assert done.stdout.split()[1] == "0,2" and "Cells.xml" not in done.stderr
    assert "no file" in done.stderr and "only local files" in done.stderr

    (tmp_path / "parts/types.xml").write_text(library)
    notes = dexpeak("rates", tmp_path / "cell.nml", "v=0").stderr
    assert "types.xml:2: <DerivedVariable out> is left out: it uses other" in notes
    (tmp_path / "parts/types.xml").write_text(library.replace("other", "* 2"))
    assert "types.xml:2: found '* 2' at character 8" in \
        dexpeak.refusal("rates", tmp_path / "cell.nml", "v=0")


def test_among_several_channels_a_plain_name_must_be_unique(dexpeak):
    gate = f'<gateHHtauInf id="%s">{STEADY}{COURSE}</gateHHtauInf>'
    text = document(gate % "m" + gate % "h", f'<ionChannelHH id="d">{gate % "m"}</ionChannelHH>')
    [got] = dexpeak.rows("rates", "-", "v=0", "--show", "tau_h,tau_d_m", stdin=text)
    assert got == dict(v="0", tau_h="7", tau_d_m="7")
    assert "no" in dexpeak.refusal("rates", "-", "v=0", "--show", "tau_m", stdin=text)


@pytest.mark.parametrize("text, words", [
    (time_of("MS*(v/k"), ":4: \"MS*(v/k\" ends where an operator or ')'"),
    (time_of("out"), "cycle"),
    (time_of("c", '<Constant name="c" dimension="time" value="3"/>'), ":3: c is '3', where"),
    (time_of("c", '<Constant name="c" value="3 furlong"/>'), "furlong is not a unit"),
    (time_of("MS*k/MV").replace(' k="4 mV"', ""), ":2: <timeCourse> has no value for k"),
    (time_of("MS").replace("baseVoltageDepTime", "own").replace('"MS"/>', '"x"/>'),
     "extends itself"),
    (time_of("(" * 200 + "MS" + ")" * 200), "limit of 100"),
    (time_of("x0", "".join(f'<DerivedParameter name="x{k}" value="x{k + 1}"/>'
                           for k in range(200))), "limit of 100"),
    (document(f'<gateHHtauInf id="m">{STEADY}{COURSE}</gateHHtauInf>' * 600), "limit of"),
    (document(f'<gateHHrates id="m">{FORWARD}</gateHHrates>'), "gate m has no reverseRate"),
    (time_of("1+" * 200001 + "1"), "limit of 200000"),
    (document("", channel="ionChannelPassive"), "it is passive")], ids=range(12))
def test_bad_input_is_refused_with_its_cause(dexpeak, text, words):
    assert words in dexpeak.refusal("rates", "-", "v=0", stdin=text)


def test_includes_have_a_limit(dexpeak, tmp_path):
    for k in range(260):
        (tmp_path / f"{k}.nml").write_text(f'<neuroml><include href="{k + 1}.nml"/></neuroml>')
    assert "limit of 256 files" in dexpeak.refusal("rates", tmp_path / "0.nml", "v=0")


def test_a_channel_may_be_a_type_of_the_files_own(dexpeak):
    [got] = dexpeak.json("rates", "tests/data/scheme.nml", "v=10", "caConc=3", "--celsius", 30,
                         "--show", "rate_scheme_n_c_o,slow_w_inf")["rows"]
    assert list(got.values()) == pytest.approx([10, 18, 1 / (1 + exp(-1))], rel=1e-15)
