"""A waveform as a whole model. tests/simulators runs these in the real programs."""
import pytest

import dexpeak as package

SHAPE = "(1 - exp(-t/a))^2*exp(-t/5)"


@pytest.mark.parametrize("language", ["nmodl", "brian2", "neuroml"])
def test_python_writes_what_the_command_does(dexpeak, language):
    assert package.kernel(shape=SHAPE, a=0.5, g=2, language=language) == dexpeak(
        "kernel", "--shape", SHAPE, "a=0.5", "g=2", "--as", language).stdout


@pytest.mark.parametrize("shape", [SHAPE, "t^3*exp(-t/a)"])
def test_brians_equations_read_back_with_a_peak_of_one(shape):
    _, _, _, equations, _, on_pre, _ = package.kernel(shape=shape, a=0.5,
                                                      language="brian2").split('"""')
    again = package.kernel(model=f"{equations}v : volt\n{on_pre.replace('*w', '*nS')}".encode())
    assert again.g == pytest.approx(1, rel=1e-12)
    first = package.kernel(shape=shape, a=0.5)
    assert again.half_width == pytest.approx(first.half_width, rel=1e-12)


@pytest.mark.parametrize("words, message", [("a=1,2,3 --as nmodl", "one synapse"),
                                            ("a=1 --as nest", "nmodl, brian2 or neuroml")])
def test_refusals(dexpeak, words, message):
    assert message in dexpeak("kernel", "--shape", SHAPE, *words.split(), status=2).stderr
