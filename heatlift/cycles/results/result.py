"""`Result`: a solved and checked cycle."""

import math
from copy import deepcopy
from typing import TYPE_CHECKING, Any

from heatlift.caching import cached_property
from heatlift.components.base import NO_EXCHANGE, Component, Flow, Flows
from heatlift.components.compressor import Compressor
from heatlift.components.roles import Role
from heatlift.components.selecting import machines_of
from heatlift.cycles.results import display, exergy
from heatlift.cycles.results.notices import notices
from heatlift.cycles.results.parts import ComponentResult, NamedState
from heatlift.cycles.solving.solved import Solved
from heatlift.errors import InputError, Notice, did_you_mean
from heatlift.machines.market import MIN_HEAT, market_cop
from heatlift.machines.stage import StageMachines
from heatlift.units import UnitSystem

if TYPE_CHECKING:
    import pandas as pd

SCHEMA = 1


class Result:
    """A solved and checked cycle, as `solve` and `Cycle.solve` return it.

    Numbers are SI floats: W, K, Pa. `result["condenser"]` is the account of the component so named.

    Parameters
    ----------
    solved
        The solved graph.
    case
        The case's tables, if the cycle came from one.

    Examples
    --------
    >>> import heatlift
    >>> result = heatlift.solve({
    ...     "cycle": "single-stage",
    ...     "refrigerant": "R290",
    ...     "evaporator": {"saturation_temperature": "0 °C", "superheat": "5 K"},
    ...     "condenser": {"saturation_temperature": "50 °C", "subcooling": "3 K", "heat": "9 kW"},
    ...     "compressor": {"isentropic_efficiency": 0.72},
    ... })
    >>> round(result["condenser"].heat), round(result.cop - result.cop_cooling, 6)
    (9000, 1.0)
    """

    def __init__(self, solved: Solved, case: dict[str, Any] | None = None) -> None:
        self._solved, self._case = solved, case

    @property
    def solved(self) -> Solved:
        """The solved graph: every component with its flows. Read it, and do not change it."""
        return self._solved

    @cached_property
    def case(self) -> dict[str, Any] | None:
        """The case that was solved; None for a cycle wired in Python."""
        return deepcopy(self._case)  # the results of a study share their tables

    @property
    def title(self) -> str:
        return self._solved.wiring.title

    @property
    def refrigerants(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([fluid.name for fluid in self._solved.refrigerants]))

    @property
    def backends(self) -> dict[str, str]:
        """By refrigerant, what gave its properties: "HEOS" unless another was chosen."""
        return {fluid.name: fluid.backend for fluid in display.working_fluids(self)}

    @property
    def heat(self) -> float:
        """To the sink."""
        return self._solved.overall.to_sink

    @property
    def source_heat(self) -> float:
        return self._solved.overall.from_source

    @property
    def condensate(self) -> float:
        """The water that falls out of moist air, as liquid or frost, in kg/s."""
        leaving = [flows["return"] for _, flows in self._solved.with_role(Role.SOURCE)]
        return sum([f.m * f.fluid.model.condensate(f.state) for f in leaving], 0.0)

    @cached_property
    def power(self) -> float:
        """Electric, of the compressors, less that of expanders."""
        return self._solved.overall.electricity - self._solved.auxiliary.electricity

    @property
    def auxiliary_power(self) -> float:
        """Electric, of pumps and fans."""
        return self._solved.auxiliary.electricity

    @property
    def cop(self) -> float:
        """On `power`. NaN for a graph with no machine."""
        return self._heat_over(self.power)

    @property
    def cop_cycle(self) -> float:
        """On the power that reaches the refrigerant."""
        return self._heat_over(self._solved.overall.work - self._solved.auxiliary.work)

    @property
    def cop_system(self) -> float:
        """With pumps and fans."""
        return self._heat_over(self.power + self.auxiliary_power)

    @property
    def cop_cooling(self) -> float:
        """Heat taken from the source, over `power`."""
        return self.source_heat / self.power if self.power else math.nan

    @property
    def cop_combined(self) -> float:
        """Heating and cooling together over `power`, for a site that needs both."""
        return self.cop + self.cop_cooling

    @property
    def carnot_cop(self) -> float | None:
        """Between the temperatures at which the source and the sink leave. A cycle that follows
        a stream's glide can beat it; none beats `lorenz_cop`."""
        sink, source = self._external
        return exergy.ideal_cop(sink.leaving, source.leaving)

    @property
    def lorenz_cop(self) -> float | None:
        """Between the thermodynamic mean temperatures of the source and the sink."""
        sink, source = self._external
        return exergy.ideal_cop(sink.mean_temperature, source.mean_temperature)

    @property
    def dead_state(self) -> float:
        return self._solved.wiring.dead_state

    @property
    def sink_exergy(self) -> float:
        """What the sink gains."""
        return self._external[0].exergy(self.dead_state)

    @property
    def source_exergy(self) -> float:
        """What the source gives; negative where it is cooled below the dead state."""
        return self._external[1].exergy(self.dead_state)

    @property
    def exergetic_efficiency(self) -> float | None:
        power = self.power + self.auxiliary_power
        return exergy.exergetic_efficiency(power, self.sink_exergy, self.source_exergy)

    @cached_property
    def pressures(self) -> tuple[float, ...]:
        """The refrigerant's levels, ascending; with pressure drops, as the compressors see them."""
        solved, levels = self._solved, {}
        for stream, level in enumerate(solved.levels):
            if solved.shape.circuits[stream] in solved.working:
                levels[level] = solved.flows[stream].p
        for index in solved.shape.having(Role.COMPRESSOR):
            for stream in solved.shape.streams_at[index].values():
                levels[solved.levels[stream]] = solved.flows[stream].p
        return tuple(sorted(levels.values()))

    @cached_property
    def pressure_ratios(self) -> tuple[float, ...]:
        """One a stage."""
        return tuple([flows["outlet"].p / flows["inlet"].p for _, flows in self._compressors])

    @property
    def machine_pressure_ratios(self) -> tuple[float, ...]:
        """For each stage, that of one of its machines in series."""
        stages = zip(self._compressors, self.pressure_ratios, strict=True)
        return tuple([ratio ** (1 / getattr(part, "in_series", 1)) for (part, _), ratio in stages])

    @property
    def discharge_temperature(self) -> float | None:
        """The highest."""
        return max([flows["outlet"].T for _, flows in self._compressors], default=None)

    @property
    def volumetric_heating_capacity(self) -> float | None:
        """Heat over the suction volume flows of all stages together, in J/m³."""
        volume = sum([flows["inlet"].m / flows["inlet"].rho for _, flows in self._compressors])
        return self.heat / volume if volume else None

    @cached_property
    def machines(self) -> tuple[StageMachines, ...]:
        """For each stage, its compressors; where no type was given, those that would suit it."""
        solved, found = self._solved, []
        for index in solved.shape.having(Role.COMPRESSOR):
            part = solved.wiring.components[index]
            part = part if isinstance(part, Compressor) else Compressor(name=part.name)
            power = solved.exchanges[index].electricity
            found.append(machines_of(part, solved.flows_at[index], power))
        return tuple(found)

    @property
    def buildable(self) -> bool:
        """Whether every stage is within the limits of compressors that are sold."""
        return all(stage.buildable for stage in self.machines)

    @property
    def market_cop(self) -> float | None:
        """Of machines sold for this lift (Jesper et al. 2021). None for one under 50 kW, or outside
        the temperatures of that survey."""
        if round(self.heat) < MIN_HEAT:
            return None
        inlets = [flows["supply"].T for _, flows in self._solved.with_role(Role.SOURCE)]
        outlets = [flows["return"].T for _, flows in self._solved.with_role(Role.SINK)]
        return market_cop(min(inlets), max(outlets)) if inlets and outlets else None

    @cached_property
    def components(self) -> tuple[ComponentResult, ...]:
        found, solved = [], self._solved
        for (component, flows, exchange), entropy in zip(
            solved.parts(), solved.entropy_generated, strict=True
        ):
            destroyed = solved.wiring.dead_state * entropy
            if 0 > destroyed > -1e-8 * abs(self.heat):  # rounding, where nothing is lost
                destroyed = 0.0
            name = component.name
            found.append(
                ComponentResult(name, component.kind, component, flows, exchange, destroyed)
            )
            if lost := exchange.electricity - exchange.work:
                found.append(
                    ComponentResult(f"{name} drive", "drive", component, Flows(), NO_EXCHANGE, lost)
                )
        return tuple(found)

    @cached_property
    def states(self) -> tuple[NamedState, ...]:
        """One for each connection, refrigerants first; then those between machines in series."""
        solved = self._solved
        found: list[NamedState] = []
        shape, components = solved.shape, solved.wiring.components
        for number, stream in enumerate(solved.numbered_streams, 1):
            name, circuit = shape.stream_name(stream, components), shape.circuits[stream]
            found.append(NamedState(number, name, solved.flows[stream], circuit in solved.working))
        for component, flows in self._compressors:
            fluid, m = flows["inlet"][:2]
            for k, state in enumerate(component.stage_states(flows)[1:-1], 1):
                name = f"{component.name} after machine {k}"
                found.append(NamedState(len(found) + 1, name, Flow(fluid, m, *state), True))
        return tuple(found)

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple([Notice(one.code, one.message) for one in self._notices])

    @property
    def warning_codes(self) -> tuple[str, ...]:
        """Those of `warnings`, without the work that their sentences take."""
        return tuple([one.code for one in self._notices])

    def __getitem__(self, name: str) -> ComponentResult:
        by_name = {component.name: component for component in self.components}
        if name not in by_name:
            hint = did_you_mean(str(name), by_name) or f" There are {', '.join(by_name)}."
            raise InputError(f"no component is named {name!r}.{hint}", code="unknown-name")
        return by_name[name]

    def to_dict(self, reference: str = "default") -> dict[str, Any]:
        """Plain data, with enthalpy and entropy on the "default", "IIR" or "ASHRAE" basis."""
        return {
            "schema": SCHEMA,
            "cycle": self.title,
            "refrigerants": list(self.refrigerants),
            "backends": self.backends,
            "cop": _or_none(self.cop),
            "cop_cycle": _or_none(self.cop_cycle),
            "cop_system": _or_none(self.cop_system),
            "cop_cooling": _or_none(self.cop_cooling),
            "cop_combined": _or_none(self.cop_combined),
            "carnot_cop": self.carnot_cop,
            "lorenz_cop": self.lorenz_cop,
            "market_cop": self.market_cop,
            "exergetic_efficiency": self.exergetic_efficiency,
            "heat_W": self.heat,
            "source_heat_W": self.source_heat,
            "condensate_kg_s": self.condensate,
            "power_W": self.power,
            "auxiliary_power_W": self.auxiliary_power,
            "dead_state_K": self.dead_state,
            "sink_exergy_W": self.sink_exergy,
            "source_exergy_W": self.source_exergy,
            "pressures_Pa": list(self.pressures),
            "pressure_ratios": list(self.pressure_ratios),
            "machine_pressure_ratios": list(self.machine_pressure_ratios),
            "discharge_temperature_K": self.discharge_temperature,
            "volumetric_heating_capacity_J_m3": self.volumetric_heating_capacity,
            "buildable": self.buildable,
            "machines": [stage.to_dict() for stage in self.machines],
            "components": [component.to_dict() for component in self.components],
            "reference": reference,
            "states": display.state_rows(self, reference),
            "warnings": [{"code": w.code, "message": w.message} for w in self.warnings],
        }

    def to_pandas(self, table: str = "states", reference: str = "default") -> "pd.DataFrame":
        """The "states" or the "components" of `to_dict`, indexed by name."""
        import pandas as pd

        if table not in ("states", "components"):
            raise InputError(
                f'{table!r} is no table of a result. Write "states" or "components".',
                code="unknown-name",
            )
        rows = self.to_dict(reference)[table]
        for row in rows:
            if len(shares := row.pop("composition", {})) > 1:
                row.update({f"mass_fraction_{name}": share for name, share in shares.items()})
        frame = pd.DataFrame(rows).set_index("name")
        return frame.drop(columns=["zones", "profile"], errors="ignore")

    def tables(
        self, units: UnitSystem = "SI", reference: str = "default"
    ) -> list[display.TextTable]:
        """The summary, the losses and the states, as rows of text in "SI" or "US" units."""
        return display.tables(self, units, reference)

    def table(self, units: UnitSystem = "SI", reference: str = "default") -> str:
        """As `print(result)` shows it, in "SI" or "US" units."""
        return display.as_text(self, units, reference)

    def __str__(self) -> str:
        return self.table()

    def __repr__(self) -> str:
        return f"<Result: {display.heading(self)}, COP {self.cop:.3f}>"

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def _heat_over(self, power: float) -> float:
        return self._solved.overall.to_sink / power if power else math.nan

    @cached_property
    def _notices(self) -> list[Notice]:
        return list(notices(self._solved, *self._external))

    @cached_property
    def _compressors(self) -> list[tuple[Component, Flows]]:
        return self._solved.with_role(Role.COMPRESSOR)

    @cached_property
    def _external(self) -> tuple[exergy.ExternalHeat, exergy.ExternalHeat]:
        return exergy.external_heats(self._solved)


def _or_none(number: float) -> float | None:
    return number if number == number else None
