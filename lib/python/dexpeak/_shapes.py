"""A waveform's expression, as the text that the library reads."""
from __future__ import annotations

import re
from typing import Any

from ._library import Error

_CONSTANTS = ("e", "pi", "us", "ms", "second", "Hz", "kHz")


def shape_text(shape: Any) -> str:
    """Text, or a SymPy expression in a symbol named t."""
    if isinstance(shape, str):
        return shape
    if not hasattr(shape, "free_symbols"):
        raise TypeError(f"a shape is text or a SymPy expression, not {type(shape).__name__}")

    names = {str(symbol) for symbol in shape.free_symbols}
    for name in names.intersection(_CONSTANTS):
        raise Error(f"{name} is a constant in a shape, so give that symbol another name")

    # SymPy prints Euler's number and the imaginary unit as it would symbols of those names.
    constants = {str(atom) for atom in shape.atoms() - shape.free_symbols}
    if "I" in constants:
        raise Error("the shape has complex numbers; a waveform's rates must be real")
    if "E" in constants & names:
        raise Error("the shape has both Euler's number and a symbol E; give that another name")
    return re.sub(r"\bE\b", "e", str(shape)) if "E" in constants else str(shape)
