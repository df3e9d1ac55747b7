"""What a type of compressor declares, and the effect of size that all types share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from heatlift.units import HOUR, ZERO_CELSIUS

BAR, M3_H, KW = 1e5, 1 / HOUR, 1e3
# Assumed: the share of the electricity that reaches the gas. It sets the discharge temperature.
MOTOR_EFFICIENCY = 0.95
# Three fluids need machines of their own.
AMMONIA, CO2, WATER, OTHERS = "ammonia", "CO2", "water", "others"
_MOLAR_MASSES = {AMMONIA: 0.0170305, CO2: 0.0440098, WATER: 0.0180153}  # kg/mol
_LARGE, _GAIN_WHEN_LARGE = 200 * KW, 2 / 3  # assumed


class MarketRange(NamedTuple):
    """Machines on the market for one family of fluids, in SI units. Flows are swept."""

    family: str
    min_flow: float
    max_flow: float
    max_pressure: float
    max_discharge_temperature: float
    max_pressure_ratio: float
    min_pressure: float = 0.5 * BAR  # assumed: air leaks in, and the oil pump starves


@dataclass(frozen=True)
class CompressorType:
    """A kind of compressor: how well it works, and within which limits it is made.

    Parameters
    ----------
    name : str
        As a case writes it.
    mid_size_efficiency : callable
        The overall efficiency, from the pressure ratio and the suction pressure in Pa. It must be
        smooth and positive at any ratio, since the solver passes through absurd ones.
    volumetric_efficiency : callable
        Suction over swept flow, from the pressure ratio; likewise smooth and positive.
    small, mid_size : (float, float)
        An isentropic power in W, and the factor on the efficiency of a machine of that size.
    ranges : tuple of Range
        What is on the market.
    max_in_series, max_in_parallel : int
        The most machines that one stage is built with.

    Examples
    --------
    >>> from heatlift.machines.selection import TYPES
    >>> round(TYPES["piston"].overall_efficiency(3.0, 4e5, 15e3), 2)
    0.67
    """

    name: str
    mid_size_efficiency: Callable[[float, float], float]
    volumetric_efficiency: Callable[[float], float]
    small: tuple[float, float]
    mid_size: tuple[float, float]
    ranges: tuple[MarketRange, ...]
    max_in_series: int = 2
    max_in_parallel: int = 6

    def ranges_for(self, family: str) -> Sequence[MarketRange]:
        """Those made for this fluid or, so that there is something to count with, the first."""
        return self._by_family.get(family) or self.ranges[:1]

    @cached_property
    def _by_family(self) -> dict[str, list[MarketRange]]:
        families = {one.family for one in self.ranges}
        return {name: [one for one in self.ranges if one.family == name] for name in families}

    def overall_efficiency(self, ratio: float, suction_pressure: float, size: float) -> float:
        """Isentropic over electric power. `size` is the isentropic power at the design, in W.

        Between `small` and `mid_size` the factor is linear in 1 / size, as for a fixed loss, and
        it is not extrapolated. A machine far above 200 kW closes two thirds of the gap to the
        best of any type; that is an assumption.
        """
        (small, low), (mid, high) = self.small, self.mid_size
        share = (1 / small - 1 / min(max(size, small), mid)) / (1 / small - 1 / mid)
        own = self.mid_size_efficiency(ratio, suction_pressure) * (low + share * (high - low))
        return own + (best_efficiency(ratio) - own) * _GAIN_WHEN_LARGE * size / (size + _LARGE)


@lru_cache(maxsize=256)
def family_of(molar_mass: float | None) -> str:
    """By the molar mass in kg/mol, which holds under any name and any back end."""
    alike = (name for name, own in _MOLAR_MASSES.items() if abs(own - (molar_mass or 0)) < 2e-6)
    return next(alike, OTHERS)


def best_efficiency(ratio: float) -> float:
    """The overall efficiency of the best machines of any type, for ratios of 1 to 20.

    η = 0.80859 − 0.02366 (ln r)^1.47491 − 0.27829 / (1 + exp(−(ln r − 2.96035) / 0.2)), from the
    survey in heatpumplab 0.1.1.
    """
    lift = min(abs(math.log(ratio)), 6.0)
    return 0.80859 - 0.02366 * lift**1.47491 - 0.27829 / (1 + math.exp((2.96035 - lift) / 0.2))


def peaked(ratio: float, peak: float, at: float, steepness: float) -> float:
    """peak / (1 + steepness ln²(ratio / at)): a built-in volume ratio suits one pressure ratio."""
    return peak / (1 + steepness * math.log(ratio / at) ** 2)


def floored(efficiency: float, floor: float = 0.3) -> float:
    """A correlation carried smoothly beyond its range. From 0.5 up it changes by under 1e-6."""
    excess = efficiency - floor
    return floor + max(excess, 0.0) + 0.02 * math.log1p(math.exp(-abs(excess) / 0.02))


def celsius(degrees: float) -> float:
    return degrees + ZERO_CELSIUS
