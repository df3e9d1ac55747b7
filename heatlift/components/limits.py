"""What a solved state must keep to, and the limits that go with a role."""

from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

from heatlift.components.profile import Profile
from heatlift.errors import InfeasibleError
from heatlift.units import PRESSURE, TEMPERATURE

if TYPE_CHECKING:
    from heatlift.components.base import Flow


class Rank(IntEnum):
    """Of several broken limits, the first in this order is named: the rest follow from it."""

    GIVEN = -1  # of a source or sink, whatever the cycle does
    PHASE = 0
    DIRECTION = 1
    FLOW = 2
    CROSSING = 3
    CEILING = 4


class Limit(NamedTuple):
    """Holds while `margin` (in about kelvins) is not negative; otherwise `cause()` says why.

    `code` and `numbers` become those of the refusal.
    """

    margin: float
    cause: Callable[[], str]
    rank: Rank = Rank.PHASE
    code: str = "component-limit"
    numbers: Mapping[str, float] | None = None

    def refusal(self, place: str) -> InfeasibleError:
        return InfeasibleError(self.cause(), place, code=self.code, numbers=self.numbers)


NO_LIMIT = Limit(1.0, str)  # keeps the place of one that does not apply to these flows


def pressure_rises(inlet: "Flow", outlet: "Flow", remedy: str, least: float = 0.0) -> Limit:
    return Limit(
        30 * (outlet.p / inlet.p - 1 - least),
        lambda: (
            f"it would take {inlet.fluid.name} from {PRESSURE.text(inlet.p)} to "
            f"{PRESSURE.text(outlet.p)}, which is no rise. {remedy}"
        ),
        Rank.DIRECTION,
        "no-pressure-rise",
        {"inlet_Pa": inlet.p, "outlet_Pa": outlet.p},
    )


def pressure_falls(inlet: "Flow", outlet: "Flow") -> Limit:
    return Limit(
        30 * (1 - outlet.p / inlet.p),
        lambda: (
            f"it would have to raise the pressure, from {PRESSURE.text(inlet.p)} to "
            f"{PRESSURE.text(outlet.p)}. Check the pressures on either side of it."
        ),
        Rank.DIRECTION,
        "no-pressure-fall",
        {"inlet_Pa": inlet.p, "outlet_Pa": outlet.p},
    )


def keeps_apart(profile: Profile, margin: float, required: float, remedy: str) -> Limit:
    """An exchanger's two temperatures stay the `required` kelvins apart."""
    point = profile.pinch
    difference = point.difference

    def cause() -> str:
        fault = (
            f"the temperatures cross by {-difference:.2f} K"
            if difference < 0
            else f"the pinch is {difference:.2f} K, short of {required:g} K"
        )
        return (
            f"{fault} ({profile.pinch_place}), where {profile.hot.fluid.name} is at "
            f"{TEMPERATURE.text(point.hot.T)} and {profile.cold.fluid.name} at "
            f"{TEMPERATURE.text(point.cold.T)}. {remedy}"
        )

    code = "temperatures-cross" if difference < 0 else "pinch-not-met"
    numbers = {"pinch_K": difference, "required_K": required}
    return Limit(margin, cause, Rank.CROSSING, code, numbers)
