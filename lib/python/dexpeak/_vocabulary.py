"""The parameters and result columns, as the library declares them."""
from __future__ import annotations

import ctypes as c
import functools
import inspect
from typing import Any, Callable, Collection, Mapping, NamedTuple, TypeVar

from ._library import call, declare, strings

declare({"parameter_name": "si", "parameter_unit": "si", "parameter_meaning": "si",
         "column_group": "sn", "columns": "ps", "column_count": "ns"})

_Answer = TypeVar("_Answer")


class Column(NamedTuple):
    name: str
    unit: str
    meaning: str


class Declared(c.Structure):
    _fields_ = [("name", c.c_char_p), ("unit", c.c_char_p), ("meaning", c.c_char_p),
                ("type", c.c_int), ("label", c.c_void_p)]


def columns(group: str) -> list[Column]:
    array = Declared * call("column_count", group.encode())
    return [Column(*((text or b"").decode() for text in (one.name, one.unit, one.meaning)))
            for one in array.from_address(call("columns", group.encode()))]


def names(group: str) -> list[str]:
    return [column.name for column in columns(group)]


def labels(name: str, group: str) -> list[str]:
    """What the numbers in a column of labels stand for."""
    array = (Declared * call("column_count", group.encode())).from_address(
        call("columns", group.encode()))
    return strings(c.CFUNCTYPE(c.c_char_p, c.c_int)(array[names(group).index(name)].label))


def _of_each_parameter(what: str) -> list[str]:
    return strings(lambda index: call("parameter_" + what, index))


TERMS = list(map(Column, *map(_of_each_parameter, ("name", "unit", "meaning"))))
PARAMETERS = [term.name for term in TERMS]
PAIR = PARAMETERS[:8]
MEMBRANE = ["c_m", "g_leak", "e_leak", "e_exc", "e_inh", "tau_m", "r_in"]
KINDS = strings(lambda kind: call("kind_name", kind))
UNITS = {column.name: column.unit
         for group in strings(lambda index: call("column_group", index))
         for column in columns(group)}
UNITS.update((term.name, term.unit) for term in TERMS)


def index_of(name: str) -> int:
    if name not in PARAMETERS:
        raise TypeError(f"{name!r} is not a parameter; the names are {', '.join(PARAMETERS)}")
    return PARAMETERS.index(name)


# Keywords that are no parameters, and their defaults: of whatever takes a table, of given sets, of
# the sets of ranges, and of what is computed and asked of each set.
OF_TABLES: dict[str, Any] = dict(columns=None, exc=None, inh=None, exc_shape=None, inh_shape=None)
OF_RANGES: dict[str, Any] = dict(OF_TABLES, without=(), sd=None)
OF_POINTS: dict[str, Any] = dict(OF_TABLES, skip_bad=False)
OF_SWEEPS: dict[str, Any] = dict(OF_RANGES, samples=None, seed=1, first=0, grid=None, even=False,
                                 shard=None, threads=None)
OF_STAGES: dict[str, Any] = dict(events=None, per_pulse=False, certify=False, bits=None,
                                 area=False, gradient=False, approx=False, result=None,
                                 where=None, solve=None, target=None, threads=None)


def takes(*groups: Mapping[str, Any],
          but: Collection[str] = ()) -> Callable[[Callable[..., _Answer]], Callable[..., _Answer]]:
    """Spells out a function's keywords, for help() and completion: these, and the parameters.

    The function gets the former as a dict `options`, without those that have their defaults.
    """
    defaults = {name: value for group in groups for name, value in group.items()}

    def decorate(function: Callable[..., _Answer]) -> Callable[..., _Answer]:
        @functools.wraps(function)
        def sorting(*arguments: Any, **keywords: Any) -> _Answer:
            given = {name: keywords.pop(name) for name in defaults if name in keywords}
            return function(*arguments, options={
                name: value for name, value in given.items()
                if value is not None and not (isinstance(value, type(defaults[name]))
                                              and value == defaults[name])}, **keywords)

        signature = inspect.signature(function)
        own = [one for one in signature.parameters.values()
               if one.name != "options" and one.kind != one.VAR_KEYWORD]
        terms = [term for term in TERMS
                 if term.name not in but and term.name not in signature.parameters]
        spelled = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
                   for name, default in {**{term.name: None for term in terms}, **defaults}.items()]
        setattr(sorting, "__signature__", signature.replace(parameters=own + spelled))
        listing = "".join(f"\n{term.name:10} {term.meaning}" + (term.unit and f" ({term.unit})")
                          for term in terms)
        sorting.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n{listing}"
        return sorting
    return decorate
