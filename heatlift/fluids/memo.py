"""A model that remembers its answers for the length of one solve."""

from math import log
from typing import Any

from heatlift.fluids.fluid import Fluid
from heatlift.fluids.model import Compression, PropertyModel, Saturation, State

_KEPT = 150


class MemoModel(PropertyModel):
    """Many equations read the same state, and one found from (p, T) is next asked for by (p, h).

    `fluid` is the `Fluid` behind it, or None for a model that has none.
    """

    def __init__(self, source: Fluid | PropertyModel) -> None:
        self.fluid = source if isinstance(source, Fluid) else None
        self.model = model = source.model if isinstance(source, Fluid) else source
        self.name, self.limits, self.critical = source.name, model.limits, model.critical
        self.molar_mass = model.molar_mass
        self.is_estimated, self.is_blend = model.is_estimated, model.is_blend
        self.has_corners = type(model).corners is not PropertyModel.corners
        # Where searches start: the last answer in each cell of a coarse grid.
        self._latest: dict[int, Compression] = {}
        self._latest_ph: dict[object, State] = {}
        self._latest_pT: dict[object, State] = {}
        self.forget()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.fluid or self.model,), self._sent()

    def _sent(self) -> dict[str, Any]:
        """A compression's last digit depends on the one before, so a copy must remember both."""
        return {key: self.__dict__[key] for key in ("_compressions", "_ideal", "_latest")}

    @property
    def composition(self) -> dict[str, float]:
        """Mass fractions by name. Beside a vessel, a blend's are not those of its `fluid`."""
        return self.fluid.composition if self.fluid else {}

    def forget(self) -> None:
        self._by_ph: dict[tuple[float, float], State] = {}
        self._by_pT: dict[tuple[float, float], State] = {}
        self._by_ps: dict[tuple[float, float], State] = {}
        self._by_Tq: dict[tuple[float, float], State] = {}
        self._domes: dict[float, Saturation | None] = {}
        self._corners: dict[float, tuple[State, ...]] = {}
        self._compressions: dict[tuple[float, ...], Compression] = {}
        self._ideal: dict[tuple[float, float], float] = {}
        self.dryness: dict[tuple[float, ...], float] = {}  # of stages, as their compressors find it

    def trim(self) -> None:
        """Between the solves of a series, which share the states that stay the same."""
        if len(self._by_ph) + len(self._domes) > _KEPT:
            self.forget()
            if len(self._latest_ph) + len(self._latest_pT) > _KEPT:
                self._latest_ph, self._latest_pT = {}, {}

    def ph(self, p: float, h: float, near: State | None = None) -> State:
        state = self._by_ph.get((p, h))
        if state is None:
            cell = (log(p) // 0.1, h // 8e3) if p > 0.0 else None
            near = self._latest_ph.get(cell, near)
            state = self._by_ph[p, h] = self._latest_ph[cell] = self.model.ph(p, h, near)
        return state

    def inside(self, p: float, h: float, a: State, b: State, is_rough: bool = False) -> State:
        return self.model.inside(p, h, a, b, is_rough)

    def compression(
        self, suction: State, p: float, gain: float, like: Compression | None = None
    ) -> Compression:
        key = suction.p, suction.h, p, gain
        found = self._compressions.get(key)
        if found is None:
            level = int(3.0 * log(suction.p))
            latest = self._latest
            if (like := like or latest.get(level)) is None and latest:
                like = latest[min(list(latest), key=lambda other: abs(other - level))]
            found = self.model.compression(suction, p, gain, like)
            self._compressions[key] = latest[level] = found
            self._by_ph[p, found[2].h], self._ideal[p, suction.s] = found[2], found[1].h
        return found

    def isentropic(self, suction: State, discharge: State) -> float:
        return self._ideal.get((discharge.p, suction.s)) or self.model.isentropic(
            suction, discharge
        )

    def ps(self, p: float, s: float, near: State | None = None) -> State:
        state = self._by_ps.get((p, s))
        if state is None:
            state = self._by_ps[p, s] = self.model.ps(p, s, near)
        return state

    def pT(self, p: float, T: float) -> State:
        state = self._by_pT.get((p, T))
        if state is None:
            cell = (log(p) // 0.1, T // 2.0) if p > 0.0 else None
            state = self.model.pT_near(p, T, self._latest_pT.get(cell))
            self._by_pT[p, T] = self._by_ph[state.p, state.h] = self._latest_pT[cell] = state
        return state

    def Tq(self, T: float, q: float) -> State:
        state = self._by_Tq.get((T, q))
        if state is None:
            state = self._by_Tq[T, q] = self.model.Tq(T, q)
        return state

    def saturation_pressure(self, T: float, q: int) -> float:
        return self.Tq(T, q).p if self.is_blend else self.model.saturation_pressure(T, q)

    def pq(self, p: float, q: float) -> State:
        return self._keep(self.model.pq(p, q))

    def saturation(self, p: float) -> Saturation | None:
        domes = self._domes  # another thread may `forget`
        if p in domes:
            return domes[p]
        dome = domes[p] = self.model.saturation(p)
        for state in dome or ():
            self._by_ph[state.p, state.h] = state
        return dome

    def edge(self, p: float, q: int) -> State | None:
        state = self.model.edge(p, q)
        return state and self._keep(state)

    def corners(self, p: float) -> tuple[State, ...]:
        found = self._corners.get(p)
        if found is None:
            found = self._corners[p] = self.model.corners(p)
        return found

    def _keep(self, state: State) -> State:
        self._by_ph[state.p, state.h] = state
        return state
