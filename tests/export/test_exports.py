"""Every export of random equations agrees with the library. No simulator is needed here."""
import re
import sys
from unittest import mock

import pytest

from random_equations import POINTS, RandomModel


def run_in_c(run_c, source, model, prefix):
    values = iter(run_c(source, [f"{prefix}{name}({v})" for name in model.bodies for v in POINTS]))
    return {name: [next(values) for _ in POINTS] for name in model.bodies}


@pytest.fixture(params=[1, 2])
def model(request, dexpeak, tmp_path):
    return RandomModel(dexpeak, tmp_path, seed=request.param, count=150)


def test_c(dexpeak, run_c, model):
    header = dexpeak(*model.job, "--as", "c", "--prefix", "f_").stdout
    model.check(run_in_c(run_c, header, model, "f_"))


def test_the_numpy_code_for_brian(dexpeak, model, monkeypatch):
    np = pytest.importorskip("numpy")
    monkeypatch.setitem(sys.modules, "brian2", mock.MagicMock(mV=1))
    module = {}
    exec(dexpeak(*model.job, "--as", "brian2").stdout, module)
    v = np.array(POINTS, dtype=float)
    with np.errstate(all="ignore"):
        model.check({name: np.broadcast_to(module["_numpy_" + name](v), v.shape)
                     for name in model.bodies})


def nmodl_as_c(text):
    """FUNCTION blocks are C but for their headings, semicolons and results."""
    source = "#include <math.h>\n"
    block = r"^FUNCTION (\w+)\((.*)\) \{\n((?:    .*\n)*)\}"
    for name, formals, body in re.findall(block, text, re.M):
        formals = ", ".join("double " + formal.split()[0] for formal in formals.split(","))
        body = re.sub(rf"\b{name} =", "result =", body).replace("LOCAL", "double")
        body = re.sub(r"([^,}])\n", r"\1;\n", body.replace(" }", "; }"))
        source += f"double {name}({formals}) {{ double result;\n{body}return result; }}\n"
    return '#pragma GCC diagnostic ignored "-Wunused-parameter"\n' + source


def test_nmodl(dexpeak, run_c, model):
    source = nmodl_as_c(dexpeak(*model.job, "--as", "nmodl").stdout)
    model.check(run_in_c(run_c, source, model, ""))
