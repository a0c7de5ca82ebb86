import pytest


@pytest.fixture
def all_functions(root, tmp_path):
    """A real model, and every operation besides."""
    path = tmp_path / "model.eqs"
    extra = (root / "tests/data/every-function.eqs").read_text().replace("v : volt\n", "", 1)
    path.write_text((root / "data/wang-buzsaki.eqs").read_text() + extra)
    return path
