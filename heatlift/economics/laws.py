"""What one piece of equipment costs at its size, and what prices were in other years."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from heatlift.economics.money import Money, split_money
from heatlift.errors import InputError
from heatlift.settings import Settings, check_keys, setting
from heatlift.units import AREA, CONDUCTANCE, HOUR, POWER, VOLUME, VOLUME_FLOW, Kind

_SIZES = (VOLUME_FLOW, POWER, AREA, CONDUCTANCE, VOLUME)
_EXPONENT = Kind("a cost exponent", "", "0.7", "", "", 0, 2, may_be_low=True)
_FACTOR = Kind("a factor", "", "4.16", "", "", low=0, high=1e6)

# The Chemical Engineering Plant Cost Index. To 2021 as BioSTEAM 2.52 lists it, and the last two as
# heatpumps 1.5.2 does.
# fmt: off
INDEX = dict(enumerate((394, 394, 396, 402, 444, 468, 500, 525, 575, 522, 551, 586, 585, 567, 576,
                        557, 542, 568, 603, 608, 596, 708, 813, 798), start=2000))
# fmt: on
LAWS_YEAR = 2013


class CostLaw(NamedTuple):
    """price × (X / size) ^ exponent, where X is of the kind `measure`, in SI. With no measure,
    the price is a quotation."""

    price: float
    measure: Kind | None = None
    size: float = 1.0
    exponent: float = 1.0
    currency: str = "EUR"

    def at(self, sizes: Mapping[Kind, float]) -> float:
        return (
            self.price * (sizes[self.measure] / self.size if self.measure else 1) ** self.exponent
        )


# Ommen et al. (2015), in EUR of 2013, as github.com/sertomas/hthp gives them; the vessel's is from
# heatpumps 1.5.2. The compressors are pistons of up to 280, 180 and 25 m³/h.
COMPRESSOR = CostLaw(19_850, VOLUME_FLOW, 279.8 / HOUR, 0.73)
AMMONIA_COMPRESSOR = CostLaw(11_914, VOLUME_FLOW, 178.4 / HOUR, 0.66)
AMMONIA_MOTOR = CostLaw(10_710, POWER, 250e3, 0.65)
CO2_COMPRESSOR = CostLaw(12_109, VOLUME_FLOW, 25.6 / HOUR, 0.42)
EXCHANGER = CostLaw(15_526, AREA, 42, 0.80)
VESSEL = CostLaw(1_444, VOLUME, 0.089, 0.63)
# A hot-water tank, installed, as an early City Energy Analyst (ETH Zurich) gives it. It names no
# year, and is taken to be of 2013 too.
TANK = CostLaw(7_224.8, VOLUME, 1.0, 0.478)


def _read_laws(tables: Any, place: str, needs_unit: bool) -> dict[str, CostLaw]:
    check_keys(tables, tables if isinstance(tables, Mapping) else (), place)
    return {law_name(name): _read_law(table, f"{place}.{name}") for name, table in tables.items()}


@lru_cache(maxsize=256)
def law_name(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", str(name).strip().casefold())


def _read_law(table: Any, place: str) -> CostLaw:
    if isinstance(table, CostLaw):
        return table
    check_keys(table, ("price", "size", "exponent"), place)
    if "price" not in table or ("size" in table) != ("exponent" in table):
        raise InputError(
            'give a price alone, or a law like price = "20000 EUR", size = "280 m3/h", '
            "exponent = 0.7.",
            place,
            code="missing-value",
        )
    money = Money.read(table["price"], f"{place}.price")
    if money.is_per_watt:
        if "size" in table:
            problem = "a price for each kW needs no size. Keep one."
            raise InputError(problem, f"{place}.size", code="conflicting-values")
        return CostLaw(money.amount, POWER, currency=money.currency)
    if "size" not in table:
        return CostLaw(money.amount, currency=money.currency)
    exponent = _EXPONENT.read(table["exponent"], f"{place}.exponent")
    for measure in _SIZES:
        try:
            size = measure.read(table["size"], needs_unit=True)
        except InputError:
            continue
        return CostLaw(money.amount, measure, size, exponent, money.currency)
    examples = ", ".join(f'"{measure.example}"' for measure in _SIZES)
    problem = f"{str(table['size'])[:40]!r} is no size of equipment. Write one like {examples}."
    raise InputError(problem, f"{place}.size", code="bad-unit")


def read_unit_price(value: Any, measures: Sequence[Kind], place: str) -> CostLaw:
    """A sum, or one for each unit of one of these measures, like "4 EUR/kWh"."""
    if isinstance(value, CostLaw):
        return value
    amount, currency, per = split_money(value, "4 EUR/kWh", place)
    if amount < 0:
        problem = f"{value!r} is not a cost. Give a sum of zero or more."
        raise InputError(problem, place, code="out-of-range")
    if not per:
        return CostLaw(amount, currency=currency)
    for measure in measures:
        with suppress(InputError):
            return CostLaw(amount, measure, measure.scale_and_offset(per)[0], 1.0, currency)
    units = " or ".join(f"{currency}/{measure.unit()}" for measure in measures)
    raise InputError(f"{value!r} has no such size. Give a sum, or {units}.", place, code="bad-unit")


def _read_money(value: Any, place: str, needs_unit: bool) -> Money:
    return Money.read(value, place)


@dataclass(frozen=True, kw_only=True)
class CostBasis(Settings):
    """The [cost] section: the user's own way to price a plant."""

    kind = "cost"

    laws: Mapping[str, CostLaw] | None = setting(
        None,
        'By a component\'s name, or "compressor", "exchanger", "vessel": price, size, exponent.',
        reader=_read_laws,
    )
    installation_factor: float | None = setting(
        _FACTOR, "The installed plant over its components. It then includes the balance of plant."
    )
    balance_of_plant: Money | None = setting(
        None, 'Like "300000 EUR" or "200 EUR/kW" of heat.', reader=_read_money, is_amount=True
    )
    exchange_rate: float | None = setting(_FACTOR, "What one euro is in the case's currency.")
    index: float | None = setting(_FACTOR, "The CEPCI of the price year, if it is not built in.")
