"""Equilibrium of two components at any composition, as mass transfer at an interface needs it."""

import math
import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from heatlift.errors import StateError
from heatlift.fluids.memo import MemoModel
from heatlift.fluids.model import PropertyModel

if TYPE_CHECKING:
    from heatlift.fluids.backends.base import Backend
    from heatlift.fluids.blends.envelope import PhaseEnvelope
    from heatlift.fluids.blends.equilibrium import Equilibrium, Split

_STEPS = 24  # to each side of the blend's composition
_LEAST_GAP = 0.05  # between the phases' log packings; less is as good as critical
_TRACE = 1e-7  # a smaller mass fraction counts as none


class Constituent(NamedTuple):
    """`name` is CoolProp's."""

    name: str
    mole_fraction: float


class TieLine(NamedTuple):
    """A liquid and its vapour in equilibrium. `y` is the first component's mass fraction."""

    T: float
    y_L: float
    y_V: float
    h_L: float
    h_V: float
    rho_L: float
    rho_V: float
    cp_L: float


def components(model: PropertyModel) -> tuple[Constituent, ...]:
    """What a fluid is made of; nothing for a brine."""
    from heatlift.fluids.library import text

    moles = {
        text(name, "name"): mass / (pure_model(name).molar_mass or 1.0)
        for name, mass in _masses(model).items()
    }
    return tuple(Constituent(name, n / sum(moles.values())) for name, n in moles.items())


def atoms(name: str) -> dict[str, int]:
    """The elements of one component's molecule, and how many atoms of each it has."""
    from heatlift.fluids.library import text

    formula = re.sub(r"[_{}]", "", text(name, "formula")).split(" ")[0]
    counts: dict[str, int] = {}
    for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", formula):
        counts[element] = counts.get(element, 0) + int(count or 1)
    return counts


@cache
def pure_model(name: str) -> PropertyModel:
    from heatlift.fluids.fluid import Fluid

    return Fluid(name).model


def first_vapour_density(model: PropertyModel, p: float) -> float:
    """The density of the vapour that a fluid gives off at its bubble point."""
    masses = _masses(model)
    if len(masses) < 2:
        return model.pq(p, 1.0).rho
    equilibrium, bubble = _bubble_point(model, p)
    return _tie_line(equilibrium, bubble).rho_V


def tie_lines(model: PropertyModel, p: float) -> list[TieLine]:
    """The isobar of a blend's two components, by rising `y_L`.

    From the blend's own bubble point it reaches each way to the pure component, or to an
    azeotrope or a critical point on the way.
    """
    equilibrium, bubble = _bubble_point(model, p)
    start = _tie_line(equilibrium, bubble)
    poorer, richer = (_follow(model, bubble, start, end) for end in (_TRACE, 1 - _TRACE))
    return [*reversed(poorer), start, *richer]


def _follow(model: PropertyModel, split: "Split", start: TieLine, end: float) -> list[TieLine]:
    """Bubble points towards the composition `end`, each found from the one before."""
    from heatlift.fluids.blends.equilibrium import Equilibrium, P, Q
    from heatlift.fluids.blends.mixture import Mixture

    masses = _masses(model)
    equilibrium = Equilibrium(Mixture("/".join(masses), masses, _bare(model).backend))
    lines, done, step = [start], 0.0, 1 / _STEPS
    while done < 1 - 1e-9 and step > 0.01 / _STEPS and abs(end - start.y_L) > _TRACE:
        # Short steps at both ends, where the equilibrium curves most.
        share = (1 - math.cos(math.pi * min(done + step, 1.0))) / 2
        y = start.y_L + share * (end - start.y_L)
        equilibrium.mixture.hold([y, 1 - y])
        found = equilibrium.solve(split.unknowns, (P, split.p), (Q, 0.0))
        line = _tie_line(equilibrium, found) if found and found.gap > _LEAST_GAP else None
        if found and line and (line.y_V > line.y_L) == (start.y_V > start.y_L):
            lines.append(line)
            split, done = found, done + step
        else:
            step /= 2
    return lines[1:]


def _bare(model: PropertyModel) -> Any:
    while isinstance(model, MemoModel):
        model = model.model
    return model


def _masses(model: PropertyModel) -> dict[str, float]:
    model = _bare(model)
    masses = getattr(model, "mass_fractions", None) if model.is_blend else None
    if masses is None:
        masses = {model.coolprop_name: 1.0} if hasattr(model, "coolprop_name") else {}
    return {name: mass for name, mass in masses.items() if mass > _TRACE}


def _bubble_point(model: PropertyModel, p: float) -> "tuple[Equilibrium, Split]":
    from heatlift.fluids.blends.equilibrium import P

    masses = tuple(_masses(model).items())
    equilibrium, envelope = _envelope(masses, model.limits.T_min, _bare(model).backend)
    bubble = envelope.crossing(P, p, is_dew_side=False)
    if bubble is None or bubble.gap <= 0:
        raise StateError(f"{model.name} has no bubble point at {p / 1e5:.5g} bar")
    return equilibrium, bubble


@lru_cache(maxsize=32)
def _envelope(
    masses: tuple[tuple[str, float], ...], T_min: float, backend: "Backend"
) -> "tuple[Equilibrium, PhaseEnvelope]":
    """CoolProp's own bubble points fail at ordinary pressures, so the blends' solver serves."""
    from heatlift.fluids.blends.envelope import PhaseEnvelope
    from heatlift.fluids.blends.equilibrium import Equilibrium
    from heatlift.fluids.blends.mixture import Mixture

    equilibrium = Equilibrium(Mixture("/".join(dict(masses)), dict(masses), backend))
    return equilibrium, PhaseEnvelope(equilibrium, T_min)


def _tie_line(equilibrium: "Equilibrium", bubble: "Split") -> TieLine:
    mixture = equilibrium.mixture
    *ln_K, _, ln_liquid, ln_vapour, _ = bubble.unknowns.tolist()
    liquid = mixture.mass_fractions
    vapour = [y * math.exp(ln) for y, ln in zip(liquid, ln_K, strict=True)]
    _, h_V, _, v_V, *_ = mixture.phase(vapour, ln_vapour, bubble.T)
    p, h_L, _, v_L, *_ = mixture.phase(liquid, ln_liquid, bubble.T)
    p_warmer, h_warmer, *_ = mixture.phase(liquid, ln_liquid, bubble.T + 1e-4)
    p_denser, h_denser, *_ = mixture.phase(liquid, ln_liquid + 1e-6, bubble.T)
    cp_L = (h_warmer - h_L - (h_denser - h_L) * (p_warmer - p) / (p_denser - p)) / 1e-4
    return TieLine(bubble.T, liquid[0], vapour[0], h_L, h_V, 1 / v_L, 1 / v_V, cp_L)
