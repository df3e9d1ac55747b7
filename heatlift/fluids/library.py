"""The one door to CoolProp, whose library of fluids is global to the process.

A user's script may change that library, and may read it. So heatlift works on private copies of
any fluid whose reference state was moved, and of any mixture that needs an estimate.

Nearly all of CoolProp's loading time goes into the saturation expansions of every fluid. With
HEATLIFT_QUICK_LOAD=1, which heatlift sets in its own processes, it is loaded without them, and a
fluid gets its own back on first use. Other code in the process would find the rest without.
"""

import ctypes
import hashlib
import json
import os
import re
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache
from itertools import combinations
from typing import Any

_NO_EXPANSIONS = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_PRIVATE = "heatlift"  # begins the name of all that heatlift adds to the library
_PAIR_NUMBERS = ("betaT", "gammaT", "betaV", "gammaV", "F")
_IS_QUICK = os.environ.get("HEATLIFT_QUICK_LOAD") == "1" and "CoolProp" not in sys.modules
_lock = threading.RLock()
_added: set[str] = set()


@contextmanager
def _silenced() -> Iterator[None]:
    """CoolProp writes some remarks on standard output, from C++. Towards a pipe or a file they
    wait in C's own buffer, and would follow a command's JSON."""
    flush = ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush
    flush(None)
    output = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        flush(None)
        os.dup2(output, 1)
        os.close(output)


@contextmanager
def _without_expansions() -> Iterator[None]:
    os.environ[_NO_EXPANSIONS] = "1"
    try:
        with _silenced():
            yield
    finally:
        del os.environ[_NO_EXPANSIONS]


with _without_expansions() if _IS_QUICK else nullcontext():
    import CoolProp

__all__ = [
    "CoolProp",
    "add_fluid",
    "cubic_name",
    "entry",
    "fitted_pair",
    "has_refprop",
    "new_state",
    "text",
    "transport_state",
]


def text(name: str, key: str) -> str:
    """One of a fluid's texts, such as "CAS" or "formula"."""
    return str(CoolProp.CoolProp.get_fluid_param_string(name, key))


def entry(name: str) -> dict[str, Any]:
    """A fluid's whole definition as CoolProp ships it, free to be changed."""
    return json.loads(text(name, "JSON"))[0]


def new_state(*names: str) -> Any:
    """CoolProp's `AbstractState` of one fluid or a mixture, on the default reference state.

    A pair with no fitted parameters is mixed by the Lorentz-Berthelot rule.
    """
    with _lock:
        for name in names:
            _restore_expansions(name)
        pairs = [fitted_pair(*pair) for pair in combinations(names, 2)]
        if None in pairs or any(map(_has_moved_reference, names)):
            names = _private_copies(names, pairs)
        return CoolProp.AbstractState("HEOS", "&".join(names))


def transport_state(name: str) -> Any:
    """A state for viscosity and conductivity, which some fluids scale from another fluid's."""
    with _lock:
        for other in re.findall(r'"reference_fluid":\s*"([^"]+)"', text(name, "JSON")):
            _restore_expansions(other)
        return new_state(name)


def fitted_pair(first: str, second: str) -> dict[str, Any] | None:
    """The binary parameters of two fluids, unless they are missing or only a mixing rule."""
    for pair in ((first, second), (second, first)):
        numbers = [text(name, "CAS") for name in pair]
        found: dict[str, Any] = {"Name1": pair[0], "Name2": pair[1]}
        read = CoolProp.CoolProp.get_mixture_binary_pair_data
        try:
            found["BibTeX"] = read(*numbers, "BibTeX")
        except (ValueError, RuntimeError):
            continue
        if not found["BibTeX"].startswith("N/A"):
            keys = ("xi", "zeta", "F") if "xi" in read(*numbers, "type") else _PAIR_NUMBERS
            found |= {key: float(read(*numbers, key)) for key in keys}
            return found | ({"function": read(*numbers, "function")} if found["F"] else {})
    return None


def add_fluid(fluid: dict[str, Any], context: object = None) -> str:
    """Add a definition under a private name, which follows from it and from `context`."""
    digest = hashlib.sha256(json.dumps([fluid["EOS"], context]).encode()).hexdigest()
    key = _PRIVATE + digest[:24]
    info = {"NAME": key, "CAS": key, "ALIASES": [], "REFPROP_NAME": "N/A"}
    with _lock:
        if key not in _added:
            CoolProp.CoolProp.add_fluids_as_JSON("HEOS", json.dumps([fluid | {"INFO": info}]))
            _added.add(key)
    return key


@cache
def cubic_name(name: str) -> str:
    """A fluid's name in the cubic library. One that it lacks is added, under a private name."""
    core = CoolProp.CoolProp
    fluid = entry(name)
    eos, critical = fluid["EOS"][0], fluid["STATES"]["critical"]
    listed = core.get_global_param_string("cubic_fluids_list").split(",")
    if fluid["INFO"]["NAME"].upper() in listed and not name.startswith(_PRIVATE):
        return str(fluid["INFO"]["NAME"])
    key = f"{_PRIVATE}cubic{name}"
    cubic = {
        "name": key,
        "CAS": key,
        "aliases": [],
        "Tc": critical["T"],
        "Tc_units": "K",
        "pc": critical["p"],
        "pc_units": "Pa",
        "rhomolarc": eos["STATES"]["reducing"]["rhomolar"],  # it reduces the ideal-gas part
        "rhomolarc_units": "mol/m^3",
        "molemass": eos["molar_mass"],
        "molemass_units": "kg/mol",
        "acentric": eos["acentric"],
        "alpha0": eos["alpha0"],
    }
    with _lock:
        if key not in _added:
            core.add_fluids_as_JSON("PR", json.dumps([cubic]))
            _added.add(key)
    return key


def has_refprop() -> bool:
    with _lock, _silenced():
        return bool(CoolProp.CoolProp.get_global_param_string("REFPROP_version") != "n/a")


@cache
def _restore_expansions(name: str) -> None:
    if _IS_QUICK and not name.startswith(_PRIVATE):
        core = CoolProp.CoolProp
        core.set_config_bool(core.OVERWRITE_FLUIDS, True)
        core.add_fluids_as_JSON("HEOS", text(name, "JSON"))


def _has_moved_reference(name: str) -> bool:
    if name.startswith(_PRIVATE):
        return False
    anchor, eos = _anchor(name), CoolProp.AbstractState("HEOS", name)
    eos.specify_phase(CoolProp.iphase_gas)
    eos.update(CoolProp.DmolarT_INPUTS, anchor["rhomolar"], anchor["T"])
    return bool(
        abs(eos.hmolar() - anchor["hmolar"]) > 1e-3 or abs(eos.smolar() - anchor["smolar"]) > 1e-5
    )


@cache
def _anchor(name: str) -> dict[str, float]:
    """A state whose enthalpy and entropy the definition records. The rest is slow to parse."""
    definition = text(name, "JSON")
    start = definition.index("{", definition.index('"hs_anchor"'))
    return json.JSONDecoder().raw_decode(definition, start)[0]


def _private_copies(
    names: Sequence[str], pairs: Sequence[dict[str, Any] | None]
) -> tuple[str, ...]:
    before = len(_added)
    copies = {name: add_fluid(entry(name), [names, pairs]) for name in names}
    if len(_added) > before:
        for (a, b), pair in zip(combinations(copies.values(), 2), pairs, strict=True):
            if pair is None:
                CoolProp.CoolProp.apply_simple_mixing_rule(a, b, "Lorentz-Berthelot")
            else:
                numbers = {"CAS1": copies[pair["Name1"]], "CAS2": copies[pair["Name2"]]}
                CoolProp.CoolProp.set_interaction_parameters(json.dumps([pair | numbers]))
    return tuple(copies.values())
