"""Why a cycle cannot be solved, in the words that its user wrote."""

from typing import Any

from heatlift.components.base import Element
from heatlift.components.exchanger import Exchanger
from heatlift.components.roles import Role
from heatlift.components.terminals import Terminal
from heatlift.cycles.rules import Rule
from heatlift.cycles.solving.assembly import SIZES, Assembly
from heatlift.errors import (
    ConvergenceError,
    HeatliftError,
    InfeasibleError,
    InputError,
    StateError,
)
from heatlift.settings import settings_of
from heatlift.solver.problem import Unsolved
from heatlift.solver.structure import IllPosed
from heatlift.units import TEMPERATURE

_AGAINST_FREEZING = (
    "Take less heat from the source, give it more flow, or choose a fluid that may be colder."
)


def refuse_needless_lift(assembly: Assembly) -> None:
    if not assembly.shape.having(Role.COMPRESSOR):
        return
    leaving: dict[int, list[Any]] = {1: [], -1: []}
    for terminal in assembly.terminals:
        fluid = assembly.ports[terminal]["supply"].fluid
        leaving[terminal.warms].append(terminal.temperatures(fluid)[1])
    sinks, sources = leaving[1], leaving[-1]
    if sinks and sources and None not in sinks + sources and min(sources) >= max(sinks):
        raise InfeasibleError(
            f"the source is already warmer than the sink: it leaves at "
            f"{TEMPERATURE.text(min(sources))}, and the sink at {TEMPERATURE.text(max(sinks))}. "
            "A plain heat exchanger does this. Check that the two are not swapped.",
            code="source-warmer",
            numbers={"source_K": min(sources), "sink_K": max(sinks)},
        )


def ill_posed(assembly: Assembly, fault: IllPosed) -> InputError:
    for component in assembly.wiring.components:
        levels = {assembly.levels[stream.p] for stream in assembly.ports[component].values()}
        if component.has(Role.COMPRESSOR) and len(levels) == 1:
            return InputError(
                "its discharge comes back to its suction with nothing to lower the pressure. Put "
                "a valve or an expander on each way back.",
                component.name,
                code="bad-wiring",
            )
    if fault.conflicting:
        return _surplus(assembly, fault)
    return _missing(assembly, fault)


def unsolved(assembly: Assembly, failure: Unsolved) -> HeatliftError:
    asked = _listed(_given_names(assembly, failure.equations)) or "the values given"
    undefined = failure.undefined
    error = undefined and undefined.error
    owner = assembly.owners[undefined.equation].name if undefined else None
    if undefined and not isinstance(error, StateError | ArithmeticError):
        if isinstance(error, HeatliftError):
            return error
        name = assembly.equations[undefined.equation].name
        problem = f"its equation {name!r} raised {error!r}. Check the values that it can be given."
        return ConvergenceError(problem, owner, code="equation-failed")
    is_at_source = undefined and assembly.owners[undefined.equation].has(Role.COOLS_SOURCE)
    is_freezing = (
        is_at_source and isinstance(error, StateError) and is_source_frozen(assembly, error)
    )
    if not failure.is_exhaustive:
        advice = _against_failure(assembly)
        if is_freezing:
            advice = f"It was stopped in {owner}: {str(error).rstrip('.')}. {_AGAINST_FREEZING}"
        return ConvergenceError(
            f"the iteration did not find a state that meets {asked}. That does not show that "
            f"there is none. {advice}"
        )
    if undefined is None:
        problem = f"no state of the cycle meets {asked} with the other values given."
        return InfeasibleError(problem, code="no-solution")
    if not isinstance(error, StateError):
        problem = "its streams have the same enthalpy at both ends, so no flow can balance it"
        error = InfeasibleError(problem, code="no-heat")
    cause = str(error).rstrip(".")
    if failure.equations:
        problem = f"{asked} cannot be met: on the way there, in {owner}, {cause}."
        problem += f" {_AGAINST_FREEZING}" if is_freezing else ""
        return InfeasibleError.of(error, None, problem)
    key = _given_names(assembly, (undefined.equation,))
    return InfeasibleError.of(error, key[0] if key else owner, f"{cause}.")


def is_source_frozen(assembly: Assembly, error: HeatliftError) -> bool:
    """Whether that may be the cause: a source's outlet follows from the heat taken from it."""
    sources = (one for one in assembly.terminals if one.warms < 0)
    outlets = (one.temperatures(assembly.ports[one]["supply"].fluid)[1] for one in sources)
    return error.code == "too-cold" and None in outlets


def _against_failure(assembly: Assembly) -> str:
    for component in assembly.wiring.components:
        fluid = assembly.fluids[assembly.circuit_of(component)]
        leaving = component.guess_liquid(assembly.ports[component])
        if leaving is not None and fluid.critical is not None and leaving > fluid.critical.T:
            return (
                f"{fluid.name} is to leave {component.name} above its critical temperature. Try a "
                "simpler layout, or a refrigerant with a higher one."
            )
    return "Try values nearby, or give a pressure in place of a pinch."


def _given_names(assembly: Assembly, equations: tuple[int, ...]) -> list[str]:
    named = [(assembly.owners[i], assembly.equations[i].name) for i in equations]
    return [f"{owner.name}.{key}" for owner, key in named if _is_given(owner, key)]


def _is_given(owner: Element, key: str) -> bool:
    if key in settings_of(type(owner)):
        return getattr(owner, key) is not None
    return isinstance(owner, Rule)


def _surplus(assembly: Assembly, fault: IllPosed) -> InputError:
    keys: dict[Element, list[str]] = {}
    for index in sorted(fault.conflicting):
        keys.setdefault(assembly.owners[index], []).append(assembly.equations[index].name)
    for owner, names in keys.items():
        groups = [*owner.alternatives]
        if isinstance(owner, Terminal) and len(owner.given("outlet", "heat")) == 2:
            groups = [("outlet", "mass_flow", "volume_flow", "heat")]
        for group in groups:
            both = [key for key in owner.given(*group) if key in names]
            if len(both) > 1 + (len(group) == 4 and isinstance(owner, Terminal)):
                problem = f"{_listed(both)} conflict: they fix the same freedom. Remove one."
                return InputError(problem, owner.name, code="conflicting-values")
    givens = _given_names(assembly, tuple(sorted(fault.conflicting)))
    by_target: dict[int | None, list[int]] = {}
    for index in sorted(fault.conflicting):
        by_target.setdefault(assembly.equations[index].target, []).append(index)
    for target, indices in by_target.items():
        if target is not None and len(both := _given_names(assembly, tuple(indices))) > 1:
            return InputError(
                f"{_listed(both)} conflict: they fix the same freedom. Remove one.",
                code="conflicting-values",
            )
    sizes = [
        name for name in givens if name.rpartition(".")[2] in SIZES and not name.endswith(".ua")
    ]
    if len(sizes) > 1:
        return InputError(
            f"{_listed(sizes)} conflict: each gives the machine its size. Remove one, or leave "
            "out a temperature for the cycle to find.",
            code="conflicting-values",
        )
    # An efficiency or an inlet is seldom the one too many.
    likely = [name for name in givens if not name.endswith(("_efficiency", ".inlet"))]
    if not givens:
        parts = _listed([owner.name for owner in keys])
        return InputError(
            f"{parts} fix one pressure by two routes. Put a valve in one of them.",
            code="bad-wiring",
        )
    advice = f" Then: {_missing(assembly, fault)}" if fault.missing else ""
    return InputError(
        f"too many values are given: {_listed(likely if len(likely) > 1 else givens)} conflict. "
        f"Remove one of them.{advice}",
        code="conflicting-values",
    )


def _missing(assembly: Assembly, fault: IllPosed) -> InputError:
    offers: list[list[tuple[str, list[str]]]] = [[], [], []]
    for element, ports in assembly.ports.items():
        if not any(fault.loose & {s.m, s.p, s.h} for s in ports.values()):
            continue
        if isinstance(element, Terminal):
            if keys := _open_keys(element):
                offers[1].append((element.name, keys))
            continue
        unusable = (
            element.two_sided_keys if isinstance(element, Exchanger) and len(ports) < 4 else ()
        )
        for group in element.alternatives:
            if not element.given(*group):
                keys = [key for key in group if key not in unusable]
                offers[2 if element.has(Role.SPLITTER) else 0].append((element.name, keys))
    offered = offers[0] if len(offers[0]) >= fault.missing else offers[0] + offers[1]
    alike = {(name.rstrip(" 0123456789"), *keys) for name, keys in offered}
    if len(alike) == 1 and len(offered) == fault.missing:  # as in a cycle's numbered compressors
        place = offered[0][0] if fault.missing == 1 else alike.pop()[0]
        return InputError(
            f"a value is missing: give {_one_of(offered[0][1])}.", place, code="missing-value"
        )
    advice = [f"at {name}, give {_one_of(keys)}" for name, keys in offered[:6]]
    if len(offered) < fault.missing:
        advice += [f"at {name}, give {_one_of(keys)}" for name, keys in offers[2][:3]]
        advice.append(_fix_a_stream(assembly, fault))
    count = "a value is" if fault.missing == 1 else f"{fault.missing} values are"
    joint = "; and " if len(advice) == fault.missing else "; or "
    return InputError(f"{count} missing: {joint.join(advice)}.", code="missing-value")


def _open_keys(terminal: Terminal) -> list[str]:
    if terminal.temperature is not None:
        return [] if terminal.heat else ["heat"]
    if terminal.curve is not None:
        return [] if terminal.heat or (terminal.outlet and terminal.curve.heat) else ["heat"]
    has_flow = terminal.given("mass_flow", "volume_flow")
    keys = [] if terminal.outlet or terminal.changes_phase else ["outlet"]
    keys += ([] if has_flow else ["mass_flow"]) + ([] if terminal.heat else ["heat"])
    return keys if len(keys) > 1 else []


def _fix_a_stream(assembly: Assembly, fault: IllPosed) -> str:
    levels = {assembly.levels[v] for v in fault.loose if v < assembly.count}
    free = [level for level in sorted(levels) if not _is_set_by_an_exchanger(assembly, level)]
    if free:
        name = assembly.wiring.stream_name(free[0])
        return f'at {name}, give one of pressure (or "best") or saturation_temperature'
    stream = next(s for s in assembly.streams if fault.loose & {s.h, s.m, s.p})
    name = assembly.wiring.stream_name(stream.p)
    return f"at {name}, give one of temperature, pressure, quality or mass_flow"


def _is_set_by_an_exchanger(assembly: Assembly, level: int) -> bool:
    return any(
        assembly.levels[s.p] == level and s.consumer.has(Role.HEATS_SINK | Role.COOLS_SOURCE)
        for s in assembly.streams
    )


def _one_of(keys: list[str]) -> str:
    return keys[0] if len(keys) == 1 else f"one of {_listed(keys, 'or')}"


def _listed(names: list[str], joint: str = "and") -> str:
    names = list(dict.fromkeys(names))
    if len(names) > 12:
        names = [*names[:11], f"{len(names) - 11} more"]
    return f" {joint} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
