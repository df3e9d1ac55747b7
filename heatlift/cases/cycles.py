"""From the parts of a written case to its `Cycle`."""

from collections.abc import Mapping
from typing import Any

from heatlift.cases import sections
from heatlift.cases.file import CaseTable, Keys
from heatlift.cases.graph import wire_graph
from heatlift.cycles.catalogue.build import ready_made
from heatlift.cycles.catalogue.choices import LoopDesign
from heatlift.cycles.cycle import Cycle
from heatlift.errors import InputError
from heatlift.settings import Settings


def cycle_of(case: CaseTable, parts: Mapping[Keys, Settings]) -> Cycle:
    dead_state = sections.DEAD_STATE.default
    if "dead_state" in case:
        dead_state = sections.DEAD_STATE.read(case["dead_state"], "dead_state", True)
    if sections.is_graph(case):
        cycle = Cycle("cycle", dead_state=dead_state)
        wire_graph(case, parts, cycle)
    elif "cycle" in case:
        chosen = _choices(case, parts)
        cycle = ready_made(case["cycle"], case.get("refrigerant"), dead_state=dead_state, **chosen)
    else:
        problem = 'it is missing. Write cycle = "single-stage"; `heatlift cycles` lists all.'
        raise InputError(problem, "cycle", code="missing-value")
    cycle.title = str(case.get("title", cycle.title))[:200]
    return cycle


def _choices(case: CaseTable, parts: Mapping[Keys, Settings]) -> dict[str, Any]:
    """The keyword arguments of `ready_made`."""
    chosen: dict[str, Any] = {keys[0]: part for keys, part in parts.items() if len(keys) == 1}
    for stream in ("source", "sink"):
        if fan := chosen.pop(f"{stream}_fan", None):
            if f"{stream}_pump" in chosen:
                problem = f"the {stream} has a pump too. Keep one."
                raise InputError(problem, f"{stream}_fan", code="conflicting-values")
            chosen[f"{stream}_pump"] = fan
    for loop in (name for name in sections.LOOPS if name in case):
        own: dict[str, Any] = {key: parts.get((loop, key), one) for key, one in case[loop].items()}
        chosen[loop] = LoopDesign(**own)
    if "stages" in case:
        chosen["stages"] = case["stages"]
    return chosen
