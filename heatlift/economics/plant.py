"""What a design costs to buy and to install."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from heatlift.cases.sections import KINDS
from heatlift.components.conductance import Zone
from heatlift.components.roles import Role
from heatlift.cycles.results.parts import ComponentResult
from heatlift.cycles.results.result import Result
from heatlift.economics import laws
from heatlift.economics.laws import INDEX, LAWS_YEAR, CostBasis, CostLaw, law_name
from heatlift.economics.money import Money, common_currency
from heatlift.economics.section import ESTIMATE, Economics
from heatlift.economics.store import Store
from heatlift.errors import InputError, Notice, did_you_mean
from heatlift.io.text import figure
from heatlift.machines.compressor_type import AMMONIA, CO2
from heatlift.units import AREA, CONDUCTANCE, POWER, VOLUME, VOLUME_FLOW, Kind

# Assumed. Ommen's 4.16 includes the building, the grid and the source's works, which here follow
# the heat: a fluid that needs a large compressor does not need a larger site.
INSTALLATION_FACTOR = 3.0
# Its price is fitted to the Danish catalogue. Below that size it is in proportion to the heat.
BALANCE_OF_PLANT = CostLaw(740_000, POWER, 1e6, 0.7)
# Published factors differ 1.9-fold, and each is taken to be good to a quarter.
SPREAD = 1.75
CHECKED_HEATS = (1e6, 20e6)
_RESIDENCE = 10.0  # s of flow that a vessel holds
_COMPRESSORS = {
    AMMONIA: (laws.AMMONIA_COMPRESSOR, laws.AMMONIA_MOTOR),
    CO2: (laws.CO2_COMPRESSOR,),
}
_GROUPS = {
    "compressor": Role.COMPRESSOR,
    "expander": Role.EXPANDER,
    "exchanger": Role.EXCHANGER,
    "vessel": Role.VESSEL,
}
Sizes = dict[Kind, float]


class ComponentCost(NamedTuple):
    """The purchase price of all `pieces`, the first of which has this `size` of `measure`."""

    name: str
    cost: float
    pieces: int = 1
    measure: Kind | None = None
    size: float | None = None


@dataclass(frozen=True)
class PlantCost:
    """Sums in `currency` of `price_year`. `estimate` is ours, even where `investment` is given.

    Both include the `store`.
    """

    currency: str
    price_year: int
    components: tuple[ComponentCost, ...]
    balance_of_plant: float
    estimate: float | None
    given: float | None
    notices: tuple[Notice, ...]
    store: float = 0.0

    @property
    def investment(self) -> float:
        return self.estimate or 0.0 if self.given is None else self.given

    @property
    def range(self) -> tuple[float, float]:
        spread = SPREAD if self.given is None else 1.0
        return self.investment / spread, self.investment * spread

    def to_dict(self) -> dict[str, Any]:
        return {
            "currency": self.currency,
            "price_year": self.price_year,
            "investment": self.investment,
            **dict(zip(("investment_low", "investment_high"), self.range, strict=True)),
            "investment_is_given": self.given is not None,
            "estimate": self.estimate,
            "balance_of_plant": self.balance_of_plant,
            "store": self.store,
            "components": [
                {"name": one.name, "cost": one.cost, "pieces": one.pieces, "size": one.size}
                | {"size_unit": one.measure and one.measure.si}
                for one in self.components
            ],
            "warnings": [asdict(notice) for notice in self.notices],
        }


def plant_cost(result: Result, economics: Economics, basis: CostBasis, store: Store) -> PlantCost:
    """The components by their sizes, times the installation factor, and the balance of plant."""
    own = basis.laws or {}
    prices = _Prices.of_case(economics, basis, store)
    currency, year, stored = prices.currency, prices.year, _store_cost(result, store, prices)
    investment = economics.investment
    given = investment.total(result.heat) + stored if isinstance(investment, Money) else None
    if given is not None and currency != "EUR" and basis.exchange_rate is None:
        message = f"there is no estimate in {currency} to set beside it without cost.exchange_rate."
        notice = Notice("no-estimate", message)
        return PlantCost(currency, year, (), 0.0, None, given, (notice,), stored)
    if own:
        _check_names(own, result)
    components = tuple(
        found for part in result.components if (found := _priced(part, result, own, prices))
    )
    if basis.balance_of_plant is not None:
        site = basis.balance_of_plant.total(result.heat)
    elif basis.installation_factor is not None:
        site = 0.0
    else:
        size = max(result.heat, BALANCE_OF_PLANT.size)
        site = prices.of(BALANCE_OF_PLANT, {POWER: size}) * result.heat / size
    factor = basis.installation_factor or INSTALLATION_FACTOR
    estimate = factor * sum(one.cost for one in components) + site + stored
    notices = () if given is not None else tuple(_doubts(result))
    return PlantCost(currency, year, components, site, estimate, given, notices, stored)


def with_investment(
    result: Result, economics: Economics, basis: CostBasis, store: Store
) -> tuple[Economics, tuple[Notice, ...]]:
    """With the sum that a year is appraised on: the estimate if asked for, and any store."""
    given = economics.investment
    if given == ESTIMATE:
        plant = plant_cost(result, economics, basis, store)
        notices = plant.notices
        return economics.with_values(investment=Money(plant.investment, plant.currency)), notices
    if not isinstance(given, Money) or not store.exists:
        return economics, ()
    prices = _Prices.of_case(economics, basis, store)
    try:
        stored = _store_cost(result, store, prices)
    except InputError as error:  # the year's running does not rest on it
        return economics, (Notice("store-not-priced", f"The investment lacks the store: {error}"),)
    total = Money(given.total(result.heat) + stored, prices.currency)
    message = (
        f"The investment includes {figure(stored, 3)} {prices.currency} for the store, which is "
        "an estimate. If you know its price, give store.price."
    )
    notices = () if store.price else (Notice("store-estimated", message),)
    return economics.with_values(investment=total), notices


def _store_cost(result: Result, store: Store, prices: "_Prices") -> float:
    if not store.exists:
        return 0.0
    sizes, law = store.sizes(result), store.price or laws.TANK
    if law.measure is not None and law.measure not in sizes:
        problem = 'beside this sink it is no tank of liquid. Give its price, like "30 EUR/kWh".'
        raise InputError(problem, "store.price", code="missing-value")
    return law.at(sizes) if store.price else prices.of(law, sizes)


class _Prices(NamedTuple):
    """Brings a built-in law to the case's currency and year."""

    currency: str
    year: int
    basis: CostBasis

    @classmethod
    def of_case(cls, economics: Economics, basis: CostBasis, store: Store) -> "_Prices":
        named = {f"cost.laws.{name}": law.currency for name, law in (basis.laws or {}).items()}
        others = {"cost.balance_of_plant": basis.balance_of_plant, "store.price": store.price}
        named.update({name: one.currency for name, one in others.items() if one})
        currency = common_currency({"economics": economics.assumptions().currency, **named})
        return cls(currency or "EUR", economics.price_year or max(INDEX), basis)

    def of(self, law: CostLaw, sizes: Sizes) -> float:
        if self.currency != "EUR" and self.basis.exchange_rate is None:
            raise InputError(
                f"the prices are in {self.currency}, and the cost laws in EUR. Give what one euro "
                f"is in {self.currency}, or an economics.investment and any store.price.",
                "cost.exchange_rate",
                code="missing-value",
            )
        if (index := self.basis.index or INDEX.get(self.year)) is None:
            raise InputError(
                f"the cost index is built in for {min(INDEX)} to {max(INDEX)}, not {self.year}. "
                "Choose one of those, or give that year's CEPCI as cost.index.",
                "economics.price_year",
                code="out-of-range",
            )
        rate = 1.0 if self.currency == "EUR" else self.basis.exchange_rate or 1.0
        return law.at(sizes) * rate * index / INDEX[LAWS_YEAR]


def _check_names(own: Mapping[str, CostLaw], result: Result) -> None:
    names = {law_name(name) for part in result.components for name in (part.name, part.kind)}
    for name in own.keys() - names - _GROUPS.keys() - set(map(law_name, KINDS)):
        raise InputError(
            f"no component has this name.{did_you_mean(name, [*names, *_GROUPS])} Name one of "
            f"the result's, or all of a kind: {', '.join(_GROUPS)}.",
            f"cost.laws.{name}",
            code="unknown-name",
        )


def _priced(
    part: ComponentResult, result: Result, own: Mapping[str, CostLaw], prices: _Prices
) -> ComponentCost | None:
    """The user's law goes first, then the component's own price, then the law of its role."""
    if not part.flows:  # a drive is priced with its machine
        return None
    pieces = _pieces(part, result)
    if own and (name := _own_law(part, own)) is not None:
        law = own[name]
        if law.measure is None:
            return ComponentCost(part.name, law.price)
        if law.measure not in pieces[0]:
            sizes = " or ".join(measure.name for measure in pieces[0]) or "nothing: give a price"
            problem = f"{part.name} is not sized by {law.measure.name}, but by {sizes}."
            raise InputError(problem, f"cost.laws.{name}.size", code="bad-unit")
        cost = sum(map(law.at, pieces))
    elif (quoted := part.component.cost(part.flows)) is not None:
        return ComponentCost(part.name, quoted)
    elif built_in := _laws_of(part):
        law, cost = built_in[0], sum(prices.of(one, piece) for one in built_in for piece in pieces)
    else:
        return None
    size = pieces[0][law.measure] if law.measure else None
    return ComponentCost(part.name, cost, len(pieces), law.measure, size) if cost else None


def _own_law(part: ComponentResult, own: Mapping[str, CostLaw]) -> str | None:
    groups = (name for name, role in _GROUPS.items() if part.has(role))
    names = (law_name(part.name), law_name(part.kind), *groups)
    return next((name for name in names if name in own), None)


def _laws_of(part: ComponentResult) -> tuple[CostLaw, ...]:
    """Valves, ejectors, pumps and fans have none: the installation factor covers them."""
    if part.has(Role.COMPRESSOR) or part.has(Role.EXPANDER):
        return _COMPRESSORS.get(part.flows["inlet"].fluid.name, (laws.COMPRESSOR,))
    if part.has(Role.EXCHANGER):
        return (laws.EXCHANGER,)
    return (laws.VESSEL,) if part.has(Role.VESSEL) else ()


def _pieces(part: ComponentResult, result: Result) -> list[Sizes]:
    """The sizes of each piece that is bought for a component."""
    volumes = {port: abs(flow.m) / flow.rho for port, flow in part.flows.items()}
    if part.has(Role.COMPRESSOR):
        stage = next(one for one in result.machines if one.name == part.name)
        each = [{VOLUME_FLOW: v, POWER: stage.power / stage.count} for v in stage.swept_flows]
        return each * stage.in_parallel
    if part.has(Role.MACHINE):
        return [{VOLUME_FLOW: volumes["outlet"], POWER: abs(part.power or 0.0)}]
    if part.has(Role.EXCHANGER):
        area = sum(zone.ua / _coefficient(zone) for zone in part.zones)
        if area == float("inf") or (part.profile is None and part.heat):
            raise InputError(
                "its size is unknown, since no stream passes on its other side at a temperature "
                "difference. Give a source, a sink and pinches above 0 K, or its price in "
                "[cost.laws].",
                part.name,
                code="no-size",
            )
        return [{AREA: area, CONDUCTANCE: part.ua or 0.0, POWER: abs(part.heat or 0.0)}]
    if part.has(Role.VESSEL):
        leaving = (volumes[port] for way in part.component.passages for port in way.outlets)
        return [{VOLUME: _RESIDENCE * sum(leaving)}]
    return [{}]


def _coefficient(zone: Zone) -> float:
    """In W/(m² K) of plate. The first two are those of heatpumps 1.5.2. That of a gas is assumed:
    fins add area cheaply, so it stands for the price of a coil and not for its film."""
    if "vapour" in (zone.hot_phase, zone.cold_phase):
        return 500.0
    return 3500.0 if (zone.hot_phase, zone.cold_phase) == ("two-phase", "liquid") else 1500.0


def _doubts(result: Result) -> Iterator[Notice]:
    low, high = CHECKED_HEATS
    if not 0.99 * low <= result.heat <= 1.01 * high:
        yield Notice(
            "cost-unchecked",
            f"the estimate has been checked on plants of {POWER.text(low)} to {POWER.text(high)} "
            f"only, and this gives {POWER.text(result.heat)}.",
        )
    if not result.buildable:
        yield Notice("not-buildable", "it prices compressors that are beyond their type's limits.")
