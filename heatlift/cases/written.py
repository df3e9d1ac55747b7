"""The cycle of a case file. Reading it loads no solver, so a slip is answered at once."""

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from heatlift import units
from heatlift.cases import sections
from heatlift.cases.file import CaseTable, Keys, value_at, with_values
from heatlift.cases.inputs import Input, inputs_of
from heatlift.components.terminals import Terminal
from heatlift.errors import InputError
from heatlift.machines.selection import AUTO
from heatlift.settings import Settings

if TYPE_CHECKING:
    from heatlift.cycles.wiring import Wiring

_CONSTANTS = {
    "critical_temperature": units.TEMPERATURE,
    "critical_pressure": units.PRESSURE,
    "boiling_point": units.TEMPERATURE,
}
_PLAIN = {str, float, int, bool}  # as against a table, which may name a file that changes
_NAMED_BY_PLACE = {"given", "source", "sink", "evaporator", "condenser", "compressor"}
DEAD_STATE = Input("dead_state", "quantity", units.TEMPERATURE, (), sections.DEAD_STATE.default)


class WrittenCycle:
    """Each section of `table` is read once. A changed copy reads only the values that differ."""

    def __init__(self, table: CaseTable, before: "WrittenCycle | None" = None) -> None:
        self.table, self.owners = table, sections.owners_in(table)
        self._parts: dict[Keys, Settings] = {}
        known = before._parts if before else {}
        for keys in self.owners:
            if before and keys in known and table[keys[0]] is before.table[keys[0]]:
                self._parts[keys] = known[keys]
                continue
            try:
                self._parts[keys] = self._read(keys, before)
            except InputError:
                continue  # `parts` raises it
        self._wiring: Wiring | None = self._rewired(before) if before else None

    def parts(self) -> Mapping[Keys, Settings]:
        if len(self._parts) == len(self.owners):
            return self._parts
        return {keys: self._parts.get(keys) or self._read(keys, None) for keys in self.owners}

    def replace(self, changes: Mapping[Input, Any]) -> "WrittenCycle":
        from heatlift.cases.editing import edited

        return WrittenCycle(edited(self.table, changes), self)

    def wiring(self) -> "Wiring":
        if self._wiring is None:
            self._wiring = self._wired()
        return self._wiring

    def _wired(self) -> "Wiring":
        from heatlift.cases.assumptions import in_words, is_typical, typical_values
        from heatlift.cases.cycles import cycle_of

        if not is_typical(self.table):
            return cycle_of(self.table, self.parts()).wiring()
        assumed = typical_values(self.table)
        whole = WrittenCycle(with_values(self.table, assumed), self)
        cycle = cycle_of(whole.table, whole.parts())
        if assumed:
            listed = ", ".join(in_words(assumed))
            cycle.warn("assumed-values", f"a typical machine is assumed: {listed}.")
        return cycle.wiring()

    def value(self, one: Input) -> Any:
        return one.held(None if one.is_share else value_at(self.table, one.keys))

    def inputs(self) -> Iterator[Input]:
        is_graph = sections.is_graph(self.table)
        for keys, owner in (self.owners if is_graph else sections.CATALOGUE_OWNERS).items():
            given = value_at(self.table, keys)
            yield from inputs_of(keys, owner, given if isinstance(given, Mapping) else {})
        for loop in ("",) if is_graph else ("", "lower.", "upper."):
            yield from (Input(loop + key, "name") for key in ("refrigerant", "cycle"))
            yield Input(f"{loop}stages", "count")
        yield DEAD_STATE
        if isinstance(self.blend, Mapping):
            for key in _CONSTANTS.keys() & self.blend.keys():
                yield Input(f"refrigerant.{key}", "quantity", _CONSTANTS[key])

    def aliases(self) -> dict[str, Input]:
        """A graph's values go by "NAME.key" too, as those of a cycle wired in Python do."""
        if "components" not in self.table:
            return {}
        named = (one for one in self.inputs() if one.keys[0] == "components")
        return {".".join(one.keys[1:]): one for one in named}

    def contents(self) -> CaseTable:
        return {key: value for key, value in self.table.items() if key != "title"}

    @property
    def blend(self) -> Any:
        return self.table.get("refrigerant")

    @cached_property
    def layout(self) -> str:
        from heatlift.cases.candidates import own_cycle

        return own_cycle(self.table)

    @cached_property
    def refrigerant(self) -> Any:
        from heatlift.cases.candidates import own_refrigerant

        return own_refrigerant(self.table)

    def _rewired(self, before: "WrittenCycle") -> "Wiring | None":
        """The earlier wiring with these sources and sinks, if only their numbers have changed. No
        layout looks at those, except to turn a condenser's outlet temperature into an approach,
        or to assume what is typical of their size."""
        wiring, old, new = before._wiring, before.table, self.table
        if wiring is None or old.keys() != new.keys() or self._parts.keys() != before.owners.keys():
            return None
        for key, value in new.items():
            if value is not old[key] and key not in ("source", "sink", "components"):
                return None
        streams = {}
        for keys, part in self._parts.items():
            if part is not before._parts[keys]:
                now, then = value_at(new, keys), value_at(old, keys)
                is_alike = now.keys() == then.keys() and now.get("fluid") is then.get("fluid")
                if not (is_alike and isinstance(part, Terminal)):
                    return None
                streams[keys[-1]] = part
        if "sink" in streams and "outlet_temperature" in new.get("condenser", ()):
            return None
        if getattr(self._parts.get(("compressor",)), "type", None) == AUTO:
            return None
        return wiring.with_named(streams)

    def _read(self, keys: Keys, before: "WrittenCycle | None") -> Settings:
        table, place = value_at(self.table, keys), ".".join(keys)
        if before is not None and keys in before._parts:
            old, part = value_at(before.table, keys), before._parts[keys]
            if old is table:
                return part
            changed = {key: one for key, one in table.items() if one is not old.get(key)}
            return part.with_table(dict.fromkeys(old.keys() - table.keys()) | changed, place)
        owner: Any = self.owners[keys]
        name = place if keys[0] in _NAMED_BY_PLACE else None
        if keys[0] == "components":
            name, table = keys[1], {key: value for key, value in table.items() if key != "kind"}
        elif type(table) is dict and keys[0] not in ("source", "sink"):  # those mostly differ
            types = tuple(map(type, table.values()))
            if _PLAIN.issuperset(types):
                return _plain_section(owner, place, name, tuple(table.items()), types)
        return _section(owner, place, name, table)


def _section(owner: type[Settings], place: str, name: str | None, table: Any) -> Settings:
    names = {} if name is None else {"name": name}
    return owner.from_table(table, place, **names)


@lru_cache(maxsize=128)
def _plain_section(
    owner: type[Settings], place: str, name: str | None, items: Any, types: tuple[type, ...]
) -> Settings:
    """A script's cases share most sections. `types` tells apart True and 1, which are equal."""
    return _section(owner, place, name, dict(items))
