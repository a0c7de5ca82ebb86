"""A small interpreter of LEMS synapses in SI units, which shares nothing with the library."""
import math
import re
import xml.etree.ElementTree as xml

import numpy as np
from scipy.integrate import solve_ivp

UNITS = {"": 1, "s": 1, "ms": 1e-3, "per_s": 1, "per_ms": 1e3, "V": 1, "mV": 1e-3, "S": 1,
         "mS": 1e-3, "uS": 1e-6, "nS": 1e-9, "pS": 1e-12, "nA": 1e-9, "pA": 1e-12, "mM": 1,
         "mol_per_cm3": 1e6, "degC": 1, "C_per_mol": 1, "J_per_K_per_mol": 1}


def load(*paths):
    """The elements of the files by id, and their types by name."""
    elements, types = {}, {}
    for path in paths:
        root = xml.parse(path).getroot()
        for node in root.iter():
            node.tag = node.tag.rpartition("}")[2]
        elements.update({node.get("id"): node for node in root if node.get("id")})
        types.update({node.get("name"): node for node in root if node.tag == "ComponentType"})
    return elements, types


def quantity(text):
    number, unit = re.fullmatch(r"([-+.\d]+(?:[eE][-+]?\d+)?)\s*(\w*)", text).groups()
    return float(number) * UNITS[unit] + (273.15 if unit == "degC" else 0)


class Component:
    """Looking a name up evaluates it, at the present states and potential."""

    def __init__(self, node, types):
        self.node, self.members, self.dynamics, self.v = node, {}, None, 0
        kind = types[node.get("type", node.tag)]
        while kind is not None:
            for member in kind:
                self.members.setdefault(member.get("name"), member)
            self.dynamics = kind.find("Dynamics") if self.dynamics is None else self.dynamics
            kind = types.get(kind.get("extends"))
        self.members.update({member.get("name"): member for member in self.dynamics})
        self.states = {state.get("name"): 0.0 for state in self.dynamics.iter("StateVariable")}
        self.parts = [Component(part, types) for part in node
                      if part.tag not in ("notes", "annotation")]
        for assignment in self.dynamics.iterfind("OnStart/StateAssignment"):
            self.states[assignment.get("variable")] = self.value(assignment)

    def value(self, node, names=None):
        return eval(node.get("value").replace("^", "**"), {}, self if names is None else names)

    def __getitem__(self, name):
        if name in self.states:
            return self.states[name]
        if name in ("v", "exp", "log"):
            return self.v if name == "v" else getattr(math, name)
        member = self.members[name]
        if member.get("select"):
            path, wanted = member.get("select").split("/")
            return math.prod(part[wanted] for part in self.parts if wanted in part.members
                             and (path.endswith("]") or part.node.tag == path))
        if member.tag.startswith("Derived"):
            return self.value(member)
        return quantity(self.node.get(name) or member.get("value") or member.get("defaultValue"))

    def fire(self):
        names = {name: self[name] for name, member in self.members.items()
                 if name and re.match("Derived|Parameter|Constant|Property", member.tag)}
        names.update(self.states, exp=math.exp, log=math.log)
        for assignment in self.dynamics.iterfind("OnEvent/StateAssignment"):
            name = assignment.get("variable")
            names[name] = self.states[name] = self.value(assignment, names)
        if self.dynamics.find("OnEvent/EventOut") is not None:
            for part in self.parts:
                part.fire()


def simulate(node, types, onsets, times, name="g", v=-65, membrane=None):
    """The variable in nS at those times in ms; or, given (c_m, g_leak), V above v in mV."""
    synapse = Component(node, types)
    owners = [synapse, *synapse.parts]
    slopes = [(owner, slope) for owner in owners for slope in owner.dynamics.iter("TimeDerivative")]
    scales = [1e-9 if owner.members[slope.get("variable")].get("dimension") != "none" else 1
              for owner, slope in slopes]

    def put(y):
        for owner in owners:
            owner.v = (v + y[-1]) * 1e-3
        for (owner, slope), scale, x in zip(slopes, scales, y):
            owner.states[slope.get("variable")] = x * scale

    def right_side(_, y):
        put(y)
        charging = (synapse["i"] * 1e12 - membrane[1] * y[-1]) / membrane[0] if membrane else 0
        return [owner.value(slope) * 1e-3 / scale
                for (owner, slope), scale in zip(slopes, scales)] + [charging]

    found, above = [], 0
    put([owner.states[slope.get("variable")] / scale
         for (owner, slope), scale in zip(slopes, scales)] + [0])
    for start, end in zip(onsets, [*onsets[1:], max(times) + 1]):
        synapse.fire()
        y = [owner.states[slope.get("variable")] / scale
             for (owner, slope), scale in zip(slopes, scales)] + [above]
        path = solve_ivp(right_side, (start, end), y, "DOP853", rtol=1e-11, atol=1e-13,
                         dense_output=True)
        for t in (t for t in times if start <= t < end):
            put(path.sol(t))
            found.append(path.sol(t)[-1] if membrane else synapse[name] * 1e9)
        put(path.y[:, -1])
        above = path.y[-1, -1]
    return np.array(found)
