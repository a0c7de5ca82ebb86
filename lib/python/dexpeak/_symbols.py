"""The symbols of a formula, which know their signs and still answer to their names.

SymPy tells symbols apart by their assumptions, so a positive tau is not Symbol("tau"), and
substituting or differentiating in that would silently do nothing. Importing this needs SymPy.
"""
from __future__ import annotations

import importlib
from typing import Any, Callable, Mapping

sympy: Any = importlib.import_module("sympy")  # which has no annotations
clear_cache, Relational = sympy.core.cache.clear_cache, sympy.Rel


class Symbol(sympy.Symbol):  # type: ignore[misc]
    """It gives way in `subs` to any symbol of its name, and equals the `twin` that it is made as.

    The class has the name of SymPy's, by which SymPy orders terms.
    """

    __slots__ = ("twin",)

    def __new__(cls, name: str, is_plain: bool = True, **assumptions: bool) -> Any:
        symbol = sympy.Symbol.__xnew__(cls, name, **assumptions)
        symbol.twin = sympy.Symbol(name) if is_plain else sympy.Symbol(name, **assumptions)
        return symbol

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _restored, (self.name, self.twin.is_real is None, self.assumptions0)

    def _hashable_content(self) -> Any:
        return self.twin._hashable_content()

    def __eq__(self, other: Any) -> Any:
        return self.twin == getattr(other, "twin", other)

    def __ne__(self, other: Any) -> Any:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.twin)

    def _eval_subs(self, old: Any, new: Any) -> Any:
        if type(old) in (sympy.Symbol, Symbol) and old.name == self.name:
            return new
        return super()._eval_subs(old, new)


def _restored(name: str, is_plain: bool, assumptions: Mapping[str, bool]) -> Symbol:
    return Symbol(name, is_plain, **assumptions)


def _each(change: Callable[[Any], Any], formula: Any) -> Any:
    if isinstance(formula, dict):
        return {name: _each(change, one) for name, one in formula.items()}
    return [change(one) for one in formula] if isinstance(formula, list) else change(formula)


def _parts(formula: Any) -> list[Any]:
    found: list[Any] = []
    _each(found.append, formula)
    return found


def with_signs(formula: Any, is_signed: Callable[[str], bool], is_plain: bool) -> Any:
    """Every symbol becomes positive, or real if it is signed or a piece tests it against 0."""
    parts = _parts(formula)
    symbols = {symbol for part in parts for symbol in part.free_symbols}
    real = {symbol for symbol in symbols if is_signed(symbol.name)}
    trial = {symbol: sympy.Dummy(positive=True) for symbol in symbols - real}
    for test in {test for part in parts for test in part.atoms(Relational) if is_plain}:
        if not isinstance(test.xreplace(trial), Relational):
            real |= test.free_symbols

    signed = {symbol: Symbol(symbol.name, is_plain,
                             **{"real" if symbol in real else "positive": True})
              for symbol in symbols}

    # The cache would hand back an equal expression in the twins, or later give ours for theirs.
    clear_cache()
    formula = _each(lambda part: part.xreplace(signed), formula)
    clear_cache()
    return formula


def _has_value(x: Any) -> bool:
    return not x.has(sympy.nan, sympy.zoo)


def _at(x: Any, symbol: Any, value: Any) -> Any:
    """x with the value for the symbol, or its limit there."""
    direct = x.xreplace({symbol: value})
    if _has_value(direct):
        return direct
    if isinstance(x, sympy.MatrixBase):
        return x.applyfunc(lambda entry: _at(entry, symbol, value))
    if x.has(sympy.Piecewise) or isinstance(x, Relational):
        return x.func(*(_at(argument, symbol, value) for argument in x.args))
    return sympy.limit(x, symbol, value)


def substituted(formula: Any, values: Mapping[str, Any]) -> Any:
    """The values go in all at once. Time constants that they make equal give the limit."""
    def change(part: Any) -> Any:
        stand_ins = {symbol: sympy.Dummy(**symbol.assumptions0) for symbol in part.free_symbols
                     if symbol.name in values}
        part = part.xreplace(stand_ins)
        for symbol, stand_in in stand_ins.items():
            part = _at(part, stand_in, values[symbol.name])
        return part

    return _each(change, formula) if values else formula
