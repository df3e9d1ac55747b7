"""`Kind`: what a value measures, its range, and the units in which it is read and shown."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any, Literal, Protocol

from heatlift.errors import InputError
from heatlift.units.spelling import as_plain_volume, read_unit
from heatlift.units.symbols import TURN

UnitSystem = Literal["SI", "US"]


def check_system(units: str) -> UnitSystem:
    if units not in ("SI", "US"):
        problem = f'{units!r} is no system of units. Write "SI" or "US".'
        raise InputError(problem, "units", code="unknown-name")
    return "US" if units == "US" else "SI"


class _Quantity(Protocol):
    """A pint quantity, from any registry."""

    @property
    def magnitude(self) -> Any: ...
    @property
    def units(self) -> Any: ...


Value = float | str | _Quantity

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_MORE_THOUSANDS = re.compile(r"['’_]?\d{3}")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Kind:
    """A kind of quantity. `si` is the unit inside heatlift; the other two are for people."""

    name: str
    si: str
    example: str
    shown_si: str
    shown_us: str
    low: float = -math.inf
    high: float = math.inf
    may_be_low: bool = False
    is_difference: bool = False

    def __hash__(self) -> int:
        return hash(self.example)  # hashing every field would cost more than reading a value

    def read(self, value: Any, place: str | None = None, *, needs_unit: bool = False) -> float:
        """The SI float of a string with a unit, a pint quantity or (unless refused) a number."""
        try:
            is_text = isinstance(value, str)
            number = _read_text(value, self) if is_text else self._convert(value, needs_unit)
            if self.low < number < self.high:
                return number
        except InputError as error:
            raise InputError.of(error, place) from None
        if not math.isfinite(number):
            raise InputError(
                f"{_quote(value)} is not a finite number. {self._remedy}", place, code="bad-number"
            )
        if not self.low <= number <= self.high or (number == self.low and not self.may_be_low):
            problem = f"{_quote(value)} is out of range: {self._range}"
            raise InputError(problem, place, code="out-of-range")
        return number

    def scale_and_offset(self, unit: str) -> tuple[float, float]:
        """A number in `unit`, times the first plus the second, is in SI."""
        return _scale_and_offset(unit, self)

    def unit(self, system: UnitSystem = "SI") -> str:
        return self.shown_us if system == "US" and self.shown_us else self.shown_si

    def shown(self, number: Any, system: UnitSystem = "SI") -> Any:
        """An SI number, or an array of them, in the unit that `system` shows."""
        scale, offset = self.scale_and_offset(self.unit(system))
        return (number - offset) / scale

    def text(self, number: float, system: UnitSystem = "SI") -> str:
        """An SI number as words for a message: "71.5 °C"."""
        shown = self.shown(number, system)
        digits = f"{round(shown, 2) + 0.0:g}" if self.si == "K" else f"{shown:.5g}"
        return f"{digits} {self.unit(system)}".strip()

    def _convert(self, value: Any, needs_unit: bool) -> float:
        if isinstance(value, float) or (isinstance(value, Real) and not isinstance(value, bool)):
            if needs_unit and self.si:
                raise InputError(f"{_quote(value)} has no unit. {self._remedy}", code="bad-unit")
            try:
                return float(value)
            except OverflowError:
                return math.inf
        if isinstance(getattr(value, "magnitude", None), Real) and hasattr(value, "units"):
            # In its own registry, where "ton" or a unit of the user's may differ from ours.
            scale, offset = _ask_pint(value, self)
            return self._convert(value.magnitude, False) * scale + offset
        raise InputError(f"{_quote(value)} is not {self.name}. {self._remedy}", code="bad-unit")

    @property
    def _remedy(self) -> str:
        return f'Write it like "{self.example}".' if self.si else f"Write it like {self.example}."

    @property
    def _range(self) -> str:
        bounds = []
        if self.low > -math.inf:
            bounds.append(f"{'at least' if self.may_be_low else 'above'} {self.text(self.low)}")
        if self.high < math.inf:
            bounds.append(f"at most {self.text(self.high)}")
        return f"{self.name} must be {' and '.join(bounds)}. {self._remedy}"


class NormalVolumeKind(Kind):
    """A gas counted by its volume at 0 °C and 101.325 kPa. The unit must say so."""

    def scale_and_offset(self, unit: str) -> tuple[float, float]:
        if (plain := as_plain_volume(unit[:100])) is None:
            raise _wrong_unit(unit, self)
        return super().scale_and_offset(plain[0])[0] * plain[1], 0.0

    def is_meant(self, value: object) -> bool:
        """Whether a value is typed in such a unit."""
        match = _NUMBER_AND_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
        return match is not None and as_plain_volume(match[2][:100]) is not None


def _quote(value: Any) -> str:
    if isinstance(value, int) and abs(value) > 10**60:
        return "the number"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


@lru_cache(maxsize=2048)
def _read_text(text: str, kind: Kind) -> float:
    match = _NUMBER_AND_UNIT.fullmatch(text.strip().replace("−", "-").replace("–", "-"))
    if match is None or len(match[0]) > 100:
        raise InputError(f"{_quote(text)} is not {kind.name}. {kind._remedy}", code="bad-unit")
    digits, unit = match.groups()
    if "," in digits and _THOUSANDS_OR_DECIMALS.fullmatch(digits):
        raise InputError(
            f"the comma in {text!r} may mark decimals or thousands. Write "
            f"{digits.replace(',', '.')} or {digits.replace(',', '')}.",
            code="ambiguous-number",
        )
    try:
        number = float(digits.replace(",", "."))
    except ValueError:
        raise InputError(
            f"{digits!r} in {text!r} is not a number. {kind._remedy}", code="bad-number"
        ) from None
    if _MORE_THOUSANDS.match(unit):
        raise InputError(
            f"write the number in {text!r} with nothing between its thousands.", code="bad-number"
        )
    if not unit and kind.si:
        raise InputError(f"{text!r} has no unit. {kind._remedy}", code="bad-unit")
    scale, offset = kind.scale_and_offset(unit)
    return number * scale + offset


@lru_cache(maxsize=512)
def _scale_and_offset(typed: str, kind: Kind) -> tuple[float, float]:
    typed = typed.strip()
    if typed in ("", "-") and not kind.si:
        return 1.0, 0.0
    found = read_unit(typed) if len(typed) <= 80 else None
    inside = read_unit(kind.si or "dimensionless")
    if found is None or inside is None:
        raise _wrong_unit(typed, kind)
    (unit, is_gauge), (si, _) = found, inside
    if is_gauge and kind.is_difference:
        problem = f"a difference cannot be in gauge units ({typed}). {kind._remedy}"
        raise InputError(problem, code="bad-unit")
    if kind.si == "1/s" and unit.powers == (si * TURN).powers:
        si *= TURN
    if unit.powers != si.powers:
        raise _wrong_unit(typed, kind)
    _refuse_a_difference(typed, kind)
    return unit.scale / si.scale, 0.0 if kind.is_difference else unit.zero


def _ask_pint(value: Any, kind: Kind) -> tuple[float, float]:
    quantity, units, names = type(value), value.units, format(value.units, "D")
    _refuse_a_difference(names, kind)
    # To pint an angle is a pure number, and so is the constant pi.
    if not kind.si and not re.fullmatch(r"|dimensionless|percent|permille|ppm|.+/.+", names):
        raise _wrong_unit(names, kind)
    try:
        zero, one = (float(quantity(x, units).m_as(kind.si)) for x in (0.0, 1.0))
        is_turning = kind.si == "1/s" and "radian" in format(value.to_root_units(), "D")
    except Exception:  # a registry of the user's own may fail in any way
        raise _wrong_unit(names, kind) from None
    if zero == 0:
        return one / math.tau if is_turning else one, 0.0
    return float(f"{one - zero:.12g}"), 0.0 if kind.is_difference else zero


def _refuse_a_difference(unit: str, kind: Kind) -> None:
    if kind.si == "K" and not kind.is_difference and re.search("delta|Δ|∆", unit):
        problem = f"{unit!r} is a temperature difference, not a temperature. {kind._remedy}"
        raise InputError(problem, code="bad-unit")


def _wrong_unit(unit: str, kind: Kind) -> InputError:
    problem = f"{_quote(unit)} is not a unit of {kind.name}. {kind._remedy}"
    return InputError(problem, code="bad-unit")
