"""Quantities of Brian 2, Pint, quantities (as in Neo), Astropy and unyt, as plain numbers."""
from __future__ import annotations

import ctypes as c
import importlib
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import Error, Term, call, declare, encoded

declare({"term_read_number": "!pps"})

_ZERO_CELSIUS = 273.15
# Where a package does not know the library's spelling of a unit.
_IN_BRIAN = {"MOhm": "Mohm", "M\u03a9": "Mohm", "K": "kelvin", "s": "second", "V": "volt"}
_ELSEWHERE = {"": "dimensionless", "MOhm": "megaohm", "M\u03a9": "megaohm", "Mohm": "megaohm"}


class UnitError(Error, TypeError):
    """A quantity measures something other than what is wanted."""


def _from_brian(value: Any, unit: str) -> Any:
    units = importlib.import_module("brian2.units")
    if unit == "degC":
        return _from_brian(value, "K") - _ZERO_CELSIUS
    for operator, name, power in re.findall(r"([*/]?)\s*([^\W\d]+)(?:(?:\^|\*\*)(-?\d+))?", unit):
        factor = getattr(units, _IN_BRIAN.get(name, name)) ** int(power or 1)
        value = value * factor if operator == "/" else value / factor
    if not units.is_dimensionless(value):
        raise ValueError
    return np.asarray(value)


def _from_quantities(value: Any, unit: str) -> Any:
    # That package converts temperatures as differences.
    if unit == "degC" and value.dimensionality.string != "degC":
        return value.rescale("K").magnitude - _ZERO_CELSIUS
    # Its factors go through SI, so that 1 uS would be 999.9999999999999 nS.
    factor = float(f"{float(value.units.rescale(_ELSEWHERE.get(unit, unit))):.15g}")
    return value.magnitude * factor


def _is_quantity(value: Any) -> bool:
    # A column of a DataFrame is an attribute too.
    return not hasattr(value, "iloc") and any(hasattr(value, a) for a in ("dim", "units", "unit"))


def _converted(value: Any, unit: str, name: str) -> Any:
    try:
        if hasattr(value, "dim"):
            return _from_brian(value, unit)
        if hasattr(value, "rescale"):
            return _from_quantities(value, unit)
        if hasattr(value, "m_as"):
            return value.m_as(_ELSEWHERE.get(unit, unit))
        return value.to_value(unit)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        found = getattr(value, "dim", None) or getattr(value, "units", getattr(value, "unit", ""))
        wanted = f"a unit like {unit}" if unit else "a pure number"
        raise UnitError(f"{name} is in {found}, but {wanted} was expected") from error


def _from_text(text: str, unit: str, name: str) -> float:
    number = c.c_double()
    call("term_read_number", c.byref(number), c.byref(Term(encoded(name), encoded(unit), None)),
         encoded(text))
    return number.value


def plain(value: Any, unit: str, name: str) -> NDArray[np.float64]:
    """The value as doubles in this unit. A bare number is in it already, and text may name one."""
    if isinstance(value, (int, float)):
        return np.asarray(value, np.float64)
    if isinstance(value, str):
        return np.asarray(_from_text(value, unit, name))
    if _is_quantity(value):
        value = _converted(value, unit, name)
    elif hasattr(getattr(value, "dtype", None), "units"):  # a column of pint-pandas
        value = _converted(value.pint.quantity, unit, name)
    elif isinstance(value, (list, tuple)) and not set(map(type, value)) <= {int, float}:
        # NumPy would drop the units of the items.
        value = [plain(item, unit, name) for item in value]
    elif isinstance(value, np.ma.MaskedArray):
        value = np.where(value.mask, np.nan, value.data)

    array = np.asarray(value)
    if array.dtype.kind == "c":
        raise TypeError("dexpeak takes real numbers")
    if array.dtype.kind == "m":
        if unit != "ms":
            raise UnitError(f"{name} is a time, but {unit or 'a pure number'} was expected")
        array = array / np.timedelta64(1, "ms")
    if array.dtype.kind in "OU" and array.ndim:
        items = [plain(item, unit, name) for item in array.ravel().tolist()]
        array = np.reshape(items, array.shape)
    return array.astype(np.float64, copy=False)


def number(value: Any, unit: str, name: str) -> float:
    """The same for what must be a single number."""
    array = plain(value, unit, name)
    if array.size != 1:
        raise TypeError(f"{name} must be a single number")
    return float(array.flat[0])


def whole(value: Any, name: str, least: int = 0) -> int:
    """A count, which may be written as 1e6."""
    if not (isinstance(value, (int, float, np.integer, np.floating)) and least <= value < 2**63
            and value == int(value)):
        raise Error(f"{name} is {value!r}, but must be a whole number from {least} to 2**63 - 1")
    return int(value)


def has_unit(value: Any) -> bool:
    """Whether it is a quantity, or holds nothing but those, so that plain() converts all of it."""
    dtype = getattr(value, "dtype", None)
    if _is_quantity(value) or hasattr(dtype, "units") or getattr(dtype, "kind", "") == "m":
        return True
    holds_objects = isinstance(value, (list, tuple)) or getattr(dtype, "kind", "") == "O"
    return holds_objects and len(value) > 0 and all(map(has_unit, value))
