"""`Fluid`: a named substance and its states."""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal

from heatlift.caching import cached_property
from heatlift.errors import InputError
from heatlift.fluids import lookup, reading
from heatlift.fluids.definitions import Blend, Definition, EstimatedPure, Spec, model_of
from heatlift.fluids.facts import Facts, facts_of
from heatlift.fluids.model import CriticalPoint, PropertyModel, State
from heatlift.fluids.modelling import modelled
from heatlift.units import ENTHALPY, ENTROPY, FRACTION, PRESSURE, TEMPERATURE, Value

if TYPE_CHECKING:
    from heatlift.fluids.transport import SurfaceTension, Transport

Binary = Mapping[str | tuple[str, str], Mapping[str, float]]
_KINDS = {"p": PRESSURE, "T": TEMPERATURE, "h": ENTHALPY, "s": ENTROPY, "q": FRACTION}


class Fluid:
    """A refrigerant, a blend, a brine, a thermal oil, water, seawater or air.

    Parameters
    ----------
    spec
        A name ("R290", "30% propylene glycol", "30% R32 + 70% R1234yf by mass"), a mapping as a
        case file gives it, or a `PropertyModel` of your own.
    estimate
        Whether a blend's missing binary parameters may be estimated.
    backend
        The equations of state: "HEOS" (the default), "PR", "SRK" or "REFPROP".
    binary
        A blend's binary parameters, by pair: {"R32/R1234yf": {"kij": 0.04}}.

    Examples
    --------
    >>> Fluid("R-717").name, round(Fluid("R-717").critical.T, 1)
    ('ammonia', 405.6)
    >>> Fluid("R290", backend="PR").label
    'propane (PR)'
    """

    def __init__(
        self,
        spec: "str | Mapping[str, Any] | Fluid | PropertyModel",
        *,
        estimate: bool = False,
        backend: str | None = None,
        binary: Binary | None = None,
    ) -> None:
        estimate = reading.read_flag(estimate)
        if isinstance(spec, str):
            definition = reading.read_name(spec, estimate)
        elif isinstance(spec, Fluid):
            definition = spec._definition
        elif isinstance(spec, Mapping):
            definition = reading.read_mapping(spec, estimate)
        elif isinstance(spec, PropertyModel):
            definition = reading.read_model(spec)
        else:
            raise InputError(
                f'a fluid is a name such as "R290", not {str(spec)[:60]}. A model of your own is '
                "an instance of a subclass of PropertyModel.",
                code="wrong-type",
            )
        self._define(modelled(definition, backend, binary))

    @classmethod
    def blend(
        cls,
        composition: Mapping[str, Value],
        *,
        basis: Literal["mass", "mole"] | None = None,
        estimate: bool = False,
        backend: str | None = None,
        binary: Binary | None = None,
    ) -> "Fluid":
        """A blend of pure fluids. The shares add up to 1, and `basis` must be given.

        Parameters
        ----------
        composition
            Each component's share, as 0.3 or "30 %".
        basis
            Whether the shares are by "mass" or by "mole".
        estimate
            Whether missing binary parameters may be estimated.
        backend, binary
            As for `Fluid`.

        Examples
        --------
        >>> Fluid.blend({"R32": 0.5, "R125": 0.5}, basis="mass") == Fluid("R410A")
        True
        """
        parts = reading.composition_items(composition)
        definition = reading.read_blend(parts, basis, reading.read_flag(estimate))
        return cls.__new__(cls)._define(modelled(definition, backend, binary))

    @classmethod
    def estimate(
        cls,
        name: str,
        *,
        molar_mass: Value,
        critical_temperature: Value,
        critical_pressure: Value,
        ideal_gas_cp: Value | Mapping[Any, Value],
        boiling_point: Value | None = None,
        acentric_factor: float | None = None,
        backend: str | None = None,
    ) -> "Fluid":
        """A fluid of your own. `ideal_gas_cp` is one value or a table by temperature.

        Parameters
        ----------
        name
            As results are to show it.
        molar_mass
            In kg/mol, or with a unit.
        critical_temperature, boiling_point
            In K, or with a unit. It boils at one atmosphere.
        critical_pressure
            In Pa, or with a unit.
        ideal_gas_cp
            In J/(kg K), or with a unit by mass or by mole.
        acentric_factor
            In place of `boiling_point`.
        backend
            "PR" or "SRK" for a cubic equation, in place of corresponding states.

        Examples
        --------
        >>> Fluid.estimate(
        ...     "mine", molar_mass="164 g/mol", critical_temperature="171 °C",
        ...     critical_pressure="29 bar", boiling_point="33 °C", ideal_gas_cp="0.9 kJ/(kg K)",
        ... ).is_estimated
        True
        """
        values = {
            "molar_mass": molar_mass,
            "critical_temperature": critical_temperature,
            "critical_pressure": critical_pressure,
            "boiling_point": boiling_point,
            "acentric_factor": acentric_factor,
            "ideal_gas_cp": ideal_gas_cp,
        }
        definition = reading.read_estimate(name, values, needs_unit=False)
        return cls.__new__(cls)._define(modelled(definition, backend, None))

    def _define(self, definition: Definition) -> "Fluid":
        self._definition = definition
        # Only building these shows that they exist.
        if isinstance(definition, Blend | EstimatedPure) or definition.label() != definition.name:
            self.model = model_of(definition)
        return self

    @cached_property
    def model(self) -> PropertyModel:
        """The fast interface, in SI floats and without checks of its arguments."""
        return model_of(self._definition)

    @property
    def name(self) -> str:
        return self._definition.name

    @property
    def backend(self) -> str:
        """What gives its properties: as chosen, "INCOMP" for a brine or an oil, or "own model"."""
        return self._definition.backend

    @property
    def label(self) -> str:
        """The name as headings and tables show it, with any back end that was chosen."""
        return self._definition.label()

    @property
    def spec(self) -> Spec:
        """Text or a plain mapping from which `Fluid` builds this fluid again."""
        return self._definition.spec()

    @property
    def critical(self) -> CriticalPoint | None:
        """None for brines, oils and air, which are known in one phase only."""
        return self.model.critical

    @property
    def is_blend(self) -> bool:
        return self._definition.is_blend()

    @property
    def is_estimated(self) -> bool:
        return self.model.is_estimated

    @property
    def composition(self) -> dict[str, float]:
        """Mass fractions by name; empty for a brine, an oil, air or a fluid of your own."""
        return self._definition.composition()

    @property
    def facts(self) -> Facts:
        """GWP, ODP, safety class and whether it is a PFAS, each with its source."""
        is_named = isinstance(self._definition, Blend) and self._definition.is_named
        return facts_of(self.composition, self.name if is_named else None)

    def state(
        self,
        *,
        p: Value | None = None,
        T: Value | None = None,
        h: Value | None = None,
        s: Value | None = None,
        q: Value | None = None,
        reference: str = "default",
    ) -> State:
        """The state with any two of these values.

        Parameters
        ----------
        p, T, h, s
            In Pa, K, J/kg and J/(kg K), or each with a unit.
        q
            The vapour fraction by mass.
        reference
            The basis of `h` and `s`, given and returned: "default", "IIR" or "ASHRAE".

        Returns
        -------
        State
            In SI units.

        Examples
        --------
        >>> round(Fluid("water").state(p="1 atm", q=1).T, 2)
        373.12
        """
        given = {
            key: kind.read(value, key)
            for (key, kind), value in zip(_KINDS.items(), (p, T, h, s, q), strict=True)
            if value is not None
        }
        if len(given) != 2:
            had = f", not {len(given)} ({', '.join(given)})" if given else ""
            raise InputError(
                f"a state needs exactly two of p, T, h, s and q{had}.", code="missing-value"
            )
        if reference == "default":
            return lookup.find_state(self.model, given)
        dh, ds = self.reference_offsets(reference)
        offsets = {"h": dh, "s": ds}
        shifted = {key: value - offsets.get(key, 0.0) for key, value in given.items()}
        state = lookup.find_state(self.model, shifted)
        return state._replace(h=state.h + dh, s=state.s + ds)

    def reference_offsets(self, reference: str) -> tuple[float, float]:
        """What to add to a default enthalpy and entropy to put them on "IIR" or "ASHRAE"."""
        return lookup.reference_offsets(self.model, reference)

    def transport(self, state: State) -> "Transport":
        """Viscosity and thermal conductivity at a one-phase or saturated state of this fluid."""
        from heatlift.fluids.transport import transport

        return transport(self.model, state)

    def surface_tension(self, T: Value) -> "SurfaceTension":
        from heatlift.fluids.transport import surface_tension

        return surface_tension(self.model, TEMPERATURE.read(T, "T"))

    @cached_property
    def _identity(self) -> Hashable:
        return self._definition.identity()

    def __eq__(self, other: object) -> bool:
        return self._identity == other._identity if isinstance(other, Fluid) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.spec,)

    def __repr__(self) -> str:
        return f"Fluid({self.spec!r})"

    def __str__(self) -> str:
        return self.name


_named = lru_cache(maxsize=128)(Fluid)


def as_fluid(spec: "str | Mapping[str, Any] | Fluid | PropertyModel") -> Fluid:
    """A fluid never changes, so one serves all who ask for it by the same name."""
    return _named(spec) if isinstance(spec, str) else Fluid(spec)
