"""Every function and struct that the package declares, against the public headers."""
import ctypes
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import dexpeak
from dexpeak import _library

INCLUDE = Path(__file__).resolve().parents[2] / "lib" / "include"
HEADERS = re.sub(r"/\*.*?\*/|^#[^\n]*", "", "".join(
    path.read_text("utf-8") for path in sorted(INCLUDE.glob("dexpeak/*.h"))), flags=re.S | re.M)
MODULES = [importlib.import_module(f"dexpeak.{module.name}")
           for module in pkgutil.iter_modules(dexpeak.__path__) if module.name != "__main__"]
SCALARS = {"void": "-", "double": "d", "int": "i", "unsigned": "i", "bool": "b", "size_t": "n",
           "uint64_t": "u", "dexpeak_interval": "r",
           **dict.fromkeys(re.findall(r"typedef enum\b[^}]*\} (\w+);", HEADERS), "i")}


def codes_for(declaration):
    """The letters that may stand for a C type. Text may also go as a bare pointer."""
    if re.fullmatch(r"(const )?char \*\w*", declaration):
        return "sp"
    if re.search(r"[*\[]", declaration):
        return "p"
    return SCALARS[declaration.replace("const ", "").split()[0]]


def disagreement(name, signature):
    result, arguments = re.search(rf"DEXPEAK_API([^;(]*?)dexpeak_{name}\s*\(([^;]*)\);",
                                  HEADERS).groups()
    arguments = re.sub(r"\(\*(\w+)\)\s*\([^)]*\)", r"*\1", arguments)  # a pointer to a function
    types = [" ".join(text.split()) for text in [result, *arguments.split(",")]]
    types = types[:1] if types[1:] == ["void"] else types
    if signature[0] == "!":
        if types[0] != "dexpeak_status" or not types[-1].startswith("dexpeak_error *"):
            return types
        signature = f"i{signature[1:]}p"
    agrees = len(types) == len(signature) and all(
        code in codes_for(declaration) for code, declaration in zip(signature, types))
    return None if agrees else types


def test_functions_take_what_the_headers_say():
    signatures = _library._SIGNATURES
    assert len(signatures) > 100
    assert {name: (codes, disagreement(name, codes)) for name, codes in signatures.items()
            if disagreement(name, codes)} == {}


@pytest.mark.parametrize("wrong", ["-ppi", "-pp", "-ppnn", "dppn", "!ppn"])
def test_a_wrong_signature_would_be_seen(wrong):
    assert disagreement("exprel_array", wrong) and not disagreement("exprel_array", "-ppn")


def test_structures_lie_as_the_compiler_lays_them(run_c):
    declared = {}
    for body, name in re.findall(r"typedef struct(?: \w+)? \{([^}]*)\} (\w+);", HEADERS):
        body = re.sub(r"\(\*(\w+)\)\s*\([^)]*\)", r"\1", body)
        declared[tuple(re.findall(r"(\w+)(?:\[\w+\])?\s*[,;]", body))] = name

    want = {}
    for kind in ctypes.Structure.__subclasses__():
        if kind.__module__.startswith("dexpeak."):
            fields = tuple(field[0] for field in kind._fields_)
            assert fields in declared, f"no header has the fields of {kind}"
            name = declared[fields]
            want[f"sizeof({name})"] = ctypes.sizeof(kind)
            for field in fields:
                want[f"offsetof({name}, {field})"] = getattr(kind, field).offset
                want[f"sizeof((({name} *)0)->{field})"] = getattr(kind, field).size
    assert len(want) > 100
    found = run_c("#include <dexpeak/dexpeak.h>\n", want, f"-I{INCLUDE}")
    assert dict(zip(want, found)) == want
