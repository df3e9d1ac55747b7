"""The small interface behind which every kind of fluid sits."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple, SupportsIndex

from heatlift.errors import StateError
from heatlift.fluids import derived

LIGHTEST_LIQUID = 300.0  # kg/m³; tells a liquid from a gas where no dome does


class State(NamedTuple):
    """One equilibrium state, in SI units and by mass.

    `q` is the vapour fraction on and inside the dome, and None outside it. `cp` is dh/dT along
    the isobar: infinite where a pure fluid boils, and the one-phase value on the dome itself.

    Parameters
    ----------
    p, T, h, s, rho, q, cp
        In Pa, K, J/kg, J/(kg K), kg/m³, kg/kg and J/(kg K).

    Examples
    --------
    >>> from heatlift import Fluid
    >>> round(Fluid("water").state(p="1 bar", T="20 °C").rho, 1)
    998.2
    """

    p: float
    T: float
    h: float
    s: float
    rho: float
    q: float | None
    cp: float


class CriticalPoint(NamedTuple):
    T: float
    p: float
    rho: float


class Limits(NamedTuple):
    """The range that a model's authors state. Above it, states are extrapolated."""

    T_min: float
    T_max: float
    p_max: float


class Saturation(NamedTuple):
    bubble: State
    dew: State


# A machine's suction, the isentropic end of its compression, and its discharge.
Compression = tuple[State, State, State]


def along_polytrope(
    like: Compression, suction: State, p: float
) -> tuple[float, float, float, float]:
    """Where a compression from here to `p` would end, if it went as a like one did: temperature
    and density at its isentropic end, and the factors by which its discharge's differ."""
    start, ideal, end = like
    lift, T, rho = math.log(ideal.p / start.p), ideal.T, ideal.rho
    power = math.log(p / suction.p) / lift if abs(lift) > 0.01 else 1.0
    if not -3.0 < power < 3.0:
        power = math.copysign(3.0, power)
    return (
        suction.T * (T / start.T) ** power,
        suction.rho * (rho / start.rho) ** power,
        (end.T / T) ** power,
        (end.rho / rho) ** power,
    )


class PropertyModel(ABC):
    """States from two values. A state that does not exist raises `StateError`, never NaN.

    A model keeps nothing from one call that changes the answer to the next, and threads may
    share it. `near` is a nearby state, which may speed a search up.

    For `Fluid(model)`, subclass it with `name`, `limits` = (T_min, T_max, p_max) and `pT`. A fluid
    that boils also needs `critical` = (T, p, rho) and `pq`. The other flashes follow from those,
    and may be overridden for speed. Values are in SI units and by mass.

    Examples
    --------
    >>> import math
    >>> from heatlift import Fluid, PropertyModel, State
    >>> class Oil(PropertyModel):
    ...     name, limits = "my oil", (250, 550, 5e6)
    ...     def pT(self, p, T):
    ...         return State(p, T, 2000 * T + p / 850, 2000 * math.log(T), 850, None, 2000)
    >>> round(Fluid(Oil()).state(p="1 bar", h="800 kJ/kg").T, 1)
    399.9
    """

    name: str
    limits: Limits
    critical: CriticalPoint | None = None  # None for a liquid with no vapour phase
    molar_mass: float | None = None
    is_estimated: bool = False
    is_blend: bool = False
    humidity_ratio: float = 0.0  # of moist air
    freezing_point: float | None = None  # of a brine, or of the moisture in air
    rebuilt_by: tuple[Callable[..., Any], tuple[Any, ...]] | None = None  # in a worker

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        return self.rebuilt_by or super().__reduce_ex__(protocol)

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        return derived.on_isobar(self, p, "h", h)

    def ps(self, p: float, s: float, near: State | None = None) -> State:
        return derived.on_isobar(self, p, "s", s)

    @abstractmethod
    def pT(self, p: float, T: float) -> State:
        """Exactly on a pure fluid's saturation line, this is the vapour."""

    def Tq(self, T: float, q: float) -> State:
        return derived.at_saturation_temperature(self, T, q)

    def pq(self, p: float, q: float) -> State:
        raise StateError(f"{self.name} has no saturated states: its model has no method `pq`")

    def saturation(self, p: float) -> Saturation | None:
        """The bubble and dew points, or None where this isobar crosses no dome."""
        if self.critical is None or p >= self.critical[1]:
            return None
        try:
            return Saturation(self.pq(p, 0.0), self.pq(p, 1.0))
        except (StateError, ValueError):
            if p > 0.01 * self.critical[1]:  # only a low isobar can lie under the triple point
                raise
            return None

    def inside(self, p: float, h: float, a: State, b: State, is_rough: bool = False) -> State:
        """As `ph`, between two states of its isobar that no corner or phase boundary parts. A
        rough one may be a few microkelvins out."""
        return self.ph(p, h, a if abs(h - a.h) < abs(h - b.h) else b)

    def compression(
        self, suction: State, p: float, gain: float, like: Compression | None = None
    ) -> Compression:
        """To `p`, with `gain` times the isentropic rise of enthalpy. Of the isentropic end, only
        the enthalpy has to be exact. One that is `like` it may speed the searches up."""
        if like is None or like[1].q is not None or self.critical is None or not p > 0.0:
            ideal = self.ps(p, suction.s)
            return suction, ideal, self.ph(p, suction.h + (ideal.h - suction.h) * gain, ideal)
        T, rho, warmer, thinner = along_polytrope(like, suction, p)
        ideal = self.ps(p, suction.s, like[1]._replace(T=T, rho=rho))
        near = like[2]._replace(T=ideal.T * warmer, rho=ideal.rho * thinner)
        return suction, ideal, self.ph(p, suction.h + (ideal.h - suction.h) * gain, near)

    def isentropic(self, suction: State, discharge: State) -> float:
        """The enthalpy at the discharge's pressure and the suction's entropy."""
        return self.ps(discharge.p, suction.s, discharge).h

    def throttling(self, state: State, is_wet: bool) -> float | None:
        """dT/dp at constant enthalpy, for a model that has it without a flash. On the dome itself
        `is_wet` says which side is meant."""
        return None

    def edge(self, p: float, q: int) -> State | None:
        """The bubble (0) or dew point (1) of `saturation`, for a model that is quicker with one."""
        dome = self.saturation(p)
        return dome and dome[q]

    def saturation_pressure(self, T: float, q: int) -> float:
        """That of `Tq`, for a model that is quicker without the state."""
        return self.Tq(T, q).p

    def lone_dew_point(self, p: float) -> State | None:
        """As `edge`, where no states are wanted nearby, so that a table would not pay."""
        return self.edge(p, 1)

    def pT_near(self, p: float, T: float, near: State | None) -> State:
        """As `pT`, for a model that is quicker from a nearby state."""
        return self.pT(p, T)

    def corners(self, p: float) -> tuple[State, ...]:
        """Where this isobar has a kink other than those of the dome, as where moist air fogs."""
        return ()

    def condensate(self, state: State) -> float:
        """The water that has fallen out of a moist gas by this state, in kg a kg of its flow."""
        return 0.0
