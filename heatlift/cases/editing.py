"""What else must change in a case when one of its values does."""

from collections.abc import Mapping
from typing import Any

from heatlift.cases.candidates import adapted
from heatlift.cases.file import CaseTable, Keys, value_at, with_values
from heatlift.cases.inputs import SHARES, Input, blend_of
from heatlift.components import Condenser
from heatlift.components.equations import BEST
from heatlift.errors import InputError

_LEVEL = ("pressure", "saturation_temperature")


def edited(table: CaseTable, changes: Mapping[Input, Any]) -> CaseTable:
    """A copy with these written values, which shares every table that they leave alone."""
    layout = {
        one.key: value for one, value in changes.items() if one.key in ("refrigerant", "cycle")
    }
    if any(layout.values()):
        table = adapted(table, **layout)
        changes = {one: value for one, value in changes.items() if not layout.get(one.key)}
    if any(one.is_share for one in changes):
        changes = blended(table.get("refrigerant"), changes)
    values: dict[Keys, Any] = {}
    for one, value in changes.items():
        place = one.keys[:-1]
        given = value_at(table, place)
        if value is not None and isinstance(given, dict) and one.keys[-1] not in given:
            room = making_room(one, given, is_template=place[:1] != ("components",))
            values = {**{(*place, key): other for key, other in room.items()}, **values}
        values[one.keys] = value
    return with_values(table, values)


def making_room(one: Input, given: Mapping[str, Any], is_template: bool = False) -> dict[str, Any]:
    """The changes to the `given` values of a section or component that let `one` join them."""
    key = one.keys[-1]
    if one.owner is None or not (displaced := one.owner.displaced(key, given)):
        return {}
    room = dict.fromkeys(displaced)
    if issubclass(one.owner, Condenser):
        # Beside a pressure its pinch is a floor. A ready-made cycle reads it so by itself.
        if key in _LEVEL and "pinch" in room:
            room.update(
                {"pinch": given["pinch"]} if is_template else {"minimum_pinch": given["pinch"]}
            )
        elif key == "pinch" and (is_template or given.get("pressure") == BEST):
            room = {rival: None for rival in room if rival not in _LEVEL}
    return room


def blended(refrigerant: Any, changes: Mapping[Input, Any]) -> dict[Input, Any]:
    """With the blend that these shares give. Its other parts share the rest, in proportion."""
    blend = blend_of(refrigerant)
    shares = {i.keys[-1]: i.read(x or 0.0, i.key, False) for i, x in changes.items() if i.is_share}
    others = {name: x for name, x in blend["composition"].items() if name not in shares}
    rest = 1 - sum(shares.values())
    if min(rest, *shares.values(), 0) < -1e-9:
        problem = "shares are from 0 to 1, and add up to 1 at most."
        raise InputError(problem, ".".join(SHARES), code="out-of-range")
    shares.update({name: rest * x / sum(others.values()) for name, x in others.items()})
    present = {name: x for name, x in shares.items() if x > 1e-9}
    is_pure = len(present) == 1 and max(present.values()) > 1 - 1e-6
    mixed = next(iter(present)) if is_pure else {**blend, "composition": present}
    kept = {one: value for one, value in changes.items() if not one.is_share}
    return {**kept, Input("refrigerant", "name"): mixed}
