"""What `compare` and `screen` share: who takes part, a candidate's row, and the ranked table."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from heatlift.cases import rows
from heatlift.cases.candidates import fluids_of, is_pair, name_of, spec_of
from heatlift.cases.case import Case
from heatlift.cases.outputs import Output, SolvedCase
from heatlift.cases.rows import Row
from heatlift.components.roles import Role
from heatlift.cycles.catalogue.names import layout_name
from heatlift.cycles.results.result import Result
from heatlift.economics import outputs as money
from heatlift.economics.cost import cost
from heatlift.errors import InfeasibleError, InputError
from heatlift.fluids import Fluid
from heatlift.fluids.facts import SAFETY_CLASSES
from heatlift.studies.screening.constraints import (
    Constraints,
    excesses,
    fact_warnings,
    limit_among,
    limit_on_facts,
    objections,
)

MAX_CANDIDATES = 5000
LOSS = "loss."
_FIRST = ("refrigerant", "cycle", "cop", "reason", "status", "warnings")
_MACHINES = ("buildable", "machines", "compressors", "objections", "market_cop")
_LOSSLESS = Role.TERMINAL | Role.SPLITTER
_STATUSES = ("solved", "not-converged", "infeasible", "unsuited", "excluded", "bad-input")
_BETWEEN_NAMES = re.compile(r";|,\s+|,(?=[A-Za-z])")  # not the comma of "1,3-butadiene"


def read_refrigerants(given: Any, place: str) -> list[Any]:
    """Plain specifications, each once. "R290 / R600" and a list of two are a cascade's pair."""
    found = []
    for one in _listed(given, place):
        if isinstance(one, str) and " / " in one:
            one = one.split(" / ")
        if is_pair(one) and len(one) != 2:
            raise InputError("a cascade takes two refrigerants, the lower first.", place)
        try:
            fluids = fluids_of(one)
        except InputError as error:
            raise InputError(str(error), place) from None
        for fluid in fluids:
            if fluid.critical is None:
                raise InputError(f"{fluid.name} cannot boil, so it is no refrigerant.", place)
        if (spec := spec_of(one)) not in found:
            found.append(spec)
    return found


def read_cycles(given: Any, place: str) -> list[str]:
    return list(dict.fromkeys(layout_name(name, place) for name in _listed(given, place)))


def check_count(count: int) -> None:
    if count > MAX_CANDIDATES:
        raise InputError(
            f"these are {count:,} candidates, and {MAX_CANDIDATES:,} is the most. Name fewer "
            "refrigerants or cycles.",
            code="too-large",
        )


def refusal(refrigerant: Any, cycle: str, constraints: Constraints) -> Row | None:
    """The row of a candidate that need not be solved to be left out."""
    fluids = fluids_of(refrigerant)
    against = [
        f"{fluid.name}: {objection.text}" if is_pair(refrigerant) else objection.text
        for fluid in fluids
        for objection in objections(constraints, fluid)
        if objection.excess is not None or not constraints.allow_unknown
    ]
    if against:
        return left_out("excluded", "; ".join(against) + ".", limit_on_facts(constraints, fluids))
    if is_pair(refrigerant) and cycle not in ("cascade", "graph"):
        return left_out("unsuited", "only a cascade takes two refrigerants.")
    if cycle == "steam-recompression" and fluids != [Fluid("water")]:
        return left_out("unsuited", "steam recompression works with water alone.")
    return None


def left_out(status: str, reason: str, limit: str | None = None) -> Row:
    return {**rows.failed_row(InputError(reason, code=status)), "status": status, "limit": limit}


def evaluated(
    case: Case, constraints: Constraints, outputs: Iterable[Output] = ()
) -> tuple[Row, Result | None]:
    row, result = rows.attempt(case, outputs=outputs)
    for key, (_, reason) in excesses(constraints, result).items() if result else ():
        return left_out("excluded", reason, limit_among(constraints, [key])), None
    if result is not None:
        row.update(money.money_columns(SolvedCase(case, result)))
        row.update(_losses(result), **_machines(result))
    elif row["status"] == "not-converged":
        row["reason"] = f"numerical failure, so it may yet work: {row['reason']}"
    elif row["code"] == "compressor-limit":
        row.update(status="excluded", limit=limit_among(constraints, row["numbers"]))
    return row, result


def labelled(row: Row, refrigerant: Any, cycle: str, case: Any, constraints: Constraints) -> Row:
    """With its names, facts and case. A cascade has the worse of each of its fluids' facts."""
    fluids = fluids_of(refrigerant)
    facts = [fluid.facts for fluid in fluids]
    if row["status"] == "solved":
        row = with_fact_warnings(row, refrigerant, constraints)
    classes = [one.safety_class for one in facts]
    worst = None if None in classes else _worst_class(classes)
    pfas = [one.is_pfas for one in facts]
    return {
        **row,
        "refrigerant": name_of(refrigerant),
        "cycle": cycle,
        "gwp": _highest([one.gwp for one in facts]),
        "odp": _highest([one.odp for one in facts]),
        "safety_class": worst,
        "safety": worst or next(one.safety for one in facts if one.safety_class is None),
        "pfas": True if any(pfas) else None if None in pfas else False,
        "case": case,
    }


def with_fact_warnings(row: Row, refrigerant: Any, constraints: Constraints) -> Row:
    codes = {code for fluid in fluids_of(refrigerant) for code in fact_warnings(constraints, fluid)}
    return {**row, "warnings": ", ".join(filter(None, [*sorted(codes), row["warnings"]]))}


def ranked(found: Sequence[Row], *, by_cost: bool = False) -> pd.DataFrame:
    """Best first, then those left out. A fault that every solve shares is the case's own."""
    tried = [row for row in found if row["status"] not in ("excluded", "unsuited")]
    if tried and all(row["status"] == "bad-input" for row in tried):
        raise InputError(tried[0]["reason"])
    ordered = sorted(found, key=_place)
    solved = [row for row in ordered if row["status"] == "solved"]
    front = {id(solved[index]) for index in _pareto_front(solved)}
    if by_cost:
        ordered[: len(solved)] = sorted(solved, key=_cost_of_heat)
    losses = list(dict.fromkeys(key for row in ordered for key in row if key.startswith(LOSS)))
    facts = ("gwp", "odp", "safety_class", "safety", "pfas")
    names = [*dict.fromkeys((*_FIRST, *rows.COLUMNS)), *_MACHINES, *money.COLUMNS, *facts, *losses]
    names += ["cop_dry"] * any("cop_dry" in row for row in ordered)
    columns: dict[str, Any] = {}
    for name in names:
        is_number = name in (
            *rows.NUMBERS,
            *money.COLUMNS,
            "market_cop",
            "cop_dry",
            "gwp",
            "odp",
            *losses,
        )
        cells = [row.get(name, 0.0 if row["status"] == "solved" else None) for row in ordered]
        columns[name] = pd.Series(cells, dtype=float if is_number else object)
    columns["limit"] = pd.Series([row.get("limit") for row in ordered], dtype=object)
    columns["pareto"] = [id(row) in front for row in ordered]
    columns["case"] = pd.Series([row["case"] for row in ordered], dtype=object)
    return pd.DataFrame(columns)


def why_none_is_left(table: pd.DataFrame) -> InfeasibleError | None:
    """Where the constraints leave a ranking empty: in plain words, with the one most to blame."""
    blamed = table["limit"].dropna()
    if blamed.empty or (table["status"] == "solved").any():
        return None
    counts = blamed.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    limit, first = counts.index[0], table[table["limit"] == counts.index[0]].iloc[0]
    others = "".join(f", {key} {count}" for key, count in counts.iloc[1:].items())
    problem = (
        f"no candidate is left within the limits. Of {len(table)}, {limit} rules out "
        f"{counts.iloc[0]}{others}. Ease {limit} first. "
        f"For {first['refrigerant']}, {first['cycle']}: {first['reason']}"
    )
    return InfeasibleError(problem, code="no-candidate", numbers=counts.to_dict())


def loss_shares(solved: pd.DataFrame) -> pd.DataFrame:
    """Each kind of component's loss in % of the heat, the largest first."""
    losses = solved[[name for name in solved if name.startswith(LOSS)]]
    shares = 100 * losses.clip(lower=0).div(solved["heat_W"], axis=0)
    largest = shares.mean().sort_values(ascending=False, kind="stable").index
    shares = shares[[name for name in largest if shares[name].max() >= 0.005]]
    return shares.rename(columns=lambda name: name[len(LOSS) : -len("_W")].replace("-", " "))


def _listed(given: Any, place: str) -> list[Any]:
    is_one = isinstance(given, str | Mapping) or not isinstance(given, Iterable)
    items: list[Any] = []
    for item in [given] if is_one else given:
        names = _BETWEEN_NAMES.split(item) if isinstance(item, str) else None
        items += [item] if names is None else filter(None, map(str.strip, names))
        check_count(len(items))
    if not items:
        raise InputError(
            "the list is empty. Name at least one, or leave it out.", place, code="bad-range"
        )
    return items


def _losses(result: Result) -> dict[str, float]:
    """Exergy destroyed, by kind of component."""
    losses: dict[str, float] = defaultdict(float)
    for part in result.components:
        if not part.has(_LOSSLESS):
            losses[f"{LOSS}{part.kind}_W"] += part.exergy_destruction
    return losses


def _machines(result: Result) -> Row:
    stages = result.machines
    counts: dict[str, int] = defaultdict(int)
    for stage in stages:
        counts[stage.type] += stage.count
    against = (f"{stage.name}: {text}" for stage in stages for text in stage.objections)
    return {
        "buildable": result.buildable,
        "machines": sum(counts.values()),
        "compressors": " + ".join(f"{count} {name}" for name, count in counts.items()),
        "objections": "; ".join(against),
        "market_cop": result.market_cop,
    }


def _highest(values: list[Any]) -> float:
    return math.nan if None in values else max(values)


def _worst_class(classes: list[Any]) -> str:
    flammability = max(SAFETY_CLASSES.index(name) % 4 for name in classes)
    return SAFETY_CLASSES[flammability + 4 * any(name.startswith("B") for name in classes)]


def _place(row: Row) -> tuple[int, float]:
    return _STATUSES.index(row["status"]), -row["cop"] if row["status"] == "solved" else 0.0


def _cost_of_heat(row: Row) -> float:
    if row[money.COST_OF_HEAT] is None:
        cost(row["case"])  # which says why it cannot be priced
    return float(row[money.COST_OF_HEAT])


def _pareto_front(best_first: list[Row]) -> set[int]:
    """Those that nothing beats in both COP and capacity."""
    front, largest = set(), 0.0
    for index, row in enumerate(best_first):
        if row["volumetric_heating_capacity_J_m3"] > largest:
            largest = row["volumetric_heating_capacity_J_m3"]
            front.add(index)
    return front
