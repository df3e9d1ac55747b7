"""How a built compressor's efficiencies depart from its data, over the pressure ratio."""

import math
from typing import NamedTuple

from heatlift.units import Kind

TILT = Kind("a coefficient", "", "-0.1", "", "", low=-3, high=3, may_be_low=True)
TILTS = ("isentropic_slope", "isentropic_bend", "volumetric_slope")
_REACH = 1.2  # of x; further out a parabola says nothing, so the factor is held
_BEST = 0.9  # assumed: no tilt raises an isentropic efficiency beyond this


class Tilt(NamedTuple):
    """Factors exp(slope x + bend x²), with x = ln(ratio / design ratio). At the design, 1."""

    design_ratio: float = 1.0
    isentropic_slope: float = 0.0
    isentropic_bend: float = 0.0
    volumetric_slope: float = 0.0

    @property
    def is_level(self) -> bool:
        """Whether it leaves the isentropic efficiency as it is."""
        return not (self.isentropic_slope or self.isentropic_bend)

    def isentropic(self, efficiency: float, ratio: float) -> float:
        tilted = efficiency * self._factor(ratio, self.isentropic_slope, self.isentropic_bend)
        return min(tilted, max(efficiency, _BEST))

    def volumetric(self, ratio: float) -> float:
        return self._factor(ratio, self.volumetric_slope, 0.0)

    def _factor(self, ratio: float, slope: float, bend: float) -> float:
        if not (slope or bend):
            return 1.0
        x = min(max(math.log(ratio / self.design_ratio), -_REACH), _REACH)
        return math.exp(x * (slope + bend * x))
