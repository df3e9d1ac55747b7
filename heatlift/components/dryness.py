"""How near a compression comes to the dew line."""

import math
from functools import lru_cache, partial
from operator import sub

from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import PropertyModel, State

DRY_ENOUGH = 1.0  # J/kg
_SAMPLES = 4
_TOP = 0.97  # of the critical pressure
_RUNG = 0.25  # in log pressure
_CLEAR = 3e3  # J/kg; between two rungs the margin dips by far less
_STEEP = 1e3  # J/kg a rung
_Dew = tuple[float, float, float]  # T, h and s


def dryness(fluid: MemoModel, inlet: State, p_out: float, efficiency: float) -> float:
    """The least enthalpy above the dew line along one machine's path; negative if it is wet.

    The path is the locus of the end states that this efficiency gives at each pressure. Inside
    the dome dh = T ds on an isobar, so where the margin matters it needs saturation states alone.
    """
    if fluid.critical is None:
        return math.inf
    h, s = inlet.h, inlet.s

    def margin(p: float) -> float:
        dew = fluid.edge(p, 1)
        return 1e6 if dew is None else _above([(dew.T, dew.h, dew.s)], h, s, efficiency)[0]

    top, dew = min(p_out, _TOP * fluid.critical.p), fluid.edge(inlet.p, 1)
    at_inlet = h - dew.h if dew else 1e6
    if top <= inlet.p:
        return at_inlet
    margins, least_rise = _along_the_ladder(fluid, inlet, dew, top, efficiency) if dew else ([], 0)
    if len(margins) > 3:
        rises, is_topped = list(map(sub, margins, margins[1:])), top < p_out
        if min(rises) >= least_rise:
            return min(at_inlet, margin(inlet.p))
        if max(rises) <= -least_rise and top * math.exp(2 * _RUNG) < _TOP * fluid.critical.p:
            return min(at_inlet, margin(top))
        if (lowest := min(margins[:-1])) > _CLEAR:  # then only its sign counts
            return min(at_inlet, lowest, math.inf if is_topped else margin(top))
    span = math.log(top / inlet.p)
    points = {
        k / _SAMPLES: margin(inlet.p * math.exp(span * k / _SAMPLES)) for k in range(_SAMPLES)
    }
    points[1.0] = margin(top)
    for _ in range(2):
        places = sorted(points)
        lowest = places.index(min(places, key=points.__getitem__))
        a, b, c = places[min(max(lowest - 1, 0), len(places) - 3) :][:3]
        fall, rise = (points[b] - points[a]) / (b - a), (points[c] - points[b]) / (c - b)
        x = (a + b) / 2 - fall / (rise - fall) * (c - a) / 2 if rise > fall else a
        if not a < x < c or abs(x - b) < 1e-6:
            break
        points[x] = margin(inlet.p * math.exp(span * x))
    return min(at_inlet, *points.values())


def is_wet(fluid: MemoModel, inlet: State, p_out: float, efficiency: float) -> bool:
    """Clear cases are told from a ladder of dew points that is kept for each pure fluid."""
    top = _TOP * fluid.critical.p if fluid.critical else 0.0
    if not fluid.is_blend and inlet.p < min(p_out, top):
        first, last = math.log(top / p_out) / _RUNG, math.log(top / inlet.p) / _RUNG
        start = max(int(first), 0)
        if dews := _ladder(fluid.model, start, int(last) + 1):
            margins = _above(dews, inlet.h, inlet.s, efficiency)
            if inlet.q is None and min(margins) > _CLEAR:
                return False
            passed = margins[max(math.ceil(first), 0) - start : -1]
            if min(passed, default=0.0) < -_CLEAR / 10:
                return True
    return dryness(fluid, inlet, p_out, efficiency) < -DRY_ENOUGH


def _along_the_ladder(
    fluid: MemoModel, inlet: State, dew: State, p_out: float, efficiency: float
) -> tuple[list[float], float]:
    """The margins from beyond the path's top to beyond its foot, and the least rise a rung that
    shows a trend. Beside a vessel a blend takes the ladder of its named composition, at the same
    distance from the dew point, so there the trend must be steep."""
    named = fluid.fluid.model if fluid.fluid else fluid.model
    top = _TOP * named.critical.p if named.critical else 0.0
    first, last = int(math.log(top / p_out) / _RUNG) - 1, int(math.log(top / inlet.p) / _RUNG) + 2
    dews = _ladder(named, max(first, 0), last)
    if named is fluid.model:
        return _above(dews, inlet.h, inlet.s, efficiency), 0.0
    if (usual := named.edge(inlet.p, 1)) is None:
        return [], 0.0
    return _above(dews, inlet.h + usual.h - dew.h, inlet.s + usual.s - dew.s, efficiency), _STEEP


@lru_cache(maxsize=256)
def _ladder(fluid: PropertyModel, first: int, last: int) -> list[_Dew]:
    """The dew points at these rungs and those between, downwards; none if one is missing."""
    dews = [dew for dew in map(partial(_rung, fluid), range(first, last + 1)) if dew]
    return dews if len(dews) > last - first else []


@lru_cache(maxsize=1024)
def _rung(fluid: PropertyModel, number: int) -> _Dew | None:
    assert fluid.critical is not None
    dew = fluid.lone_dew_point(_TOP * fluid.critical.p * math.exp(-_RUNG * number))
    return dew and (dew.T, dew.h, dew.s)


def _above(dews: list[_Dew], h: float, s: float, efficiency: float) -> list[float]:
    """How far above each dew point the path from (h, s) passes."""
    found, loss = [], 1 / efficiency - 1
    for T_dew, h_dew, s_dew in dews:
        ideal = T_dew * (s - s_dew)
        extra = (ideal + h_dew - h) * loss
        found.append(ideal + extra if extra > 0.0 else ideal)
    return found
