"""Reading and writing a case, and changing values in one."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from heatlift.errors import InputError
from heatlift.fluids import Fluid
from heatlift.fluids.model import PropertyModel
from heatlift.io.files import PathLike, decoded

CaseTable = dict[str, Any]  # a case as it is written: nested tables of texts with units
Keys = tuple[str, ...]  # that lead to a value; not dotted, since a name may hold a dot
MAX_BYTES = 1_000_000
_MAX_DEPTH = 8
_KEEPS_ITS_KEYS = ("binary", "columns", "components", "composition", "ideal_gas_cp")


def load_case(case: PathLike | Mapping[str, Any]) -> CaseTable:
    """A case as plain tables, to be changed and passed to `solve` or to a study.

    Parameters
    ----------
    case
        The path of a TOML file, or a mapping shaped like one.

    Returns
    -------
    A fresh copy, with keys in lower case. Paths under a key `file` become absolute.

    Examples
    --------
    >>> load_case({"Sink": {"Outlet": "90 °C"}})
    {'sink': {'outlet': '90 °C'}}
    """
    if isinstance(case, (dict, Mapping)):
        return _tidy(case, "", None)
    if not isinstance(case, str | os.PathLike):
        raise InputError(f"a case is a path or a mapping, not a {type(case).__name__}.")
    path = Path(case)
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        problem = "there is no such file. `heatlift example single-stage` writes one to start from."
        raise InputError(problem, str(path)[:200]) from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot be read: {getattr(error, 'strerror', error)}.", str(path)[:200]
        ) from None
    return parse_case(content, str(path), path.resolve().parent)


def parse_case(content: bytes, name: str = "the case", folder: Path | None = None) -> CaseTable:
    if len(content) > MAX_BYTES:
        raise InputError(f"a case may be at most {MAX_BYTES // 1000} kB. Is this one?", name)
    text = re.sub(r"\r\n?", "\n", decoded(content, name)).replace("\xa0", " ").rstrip("\x1a")
    if "\0" in text:
        raise InputError("this is not a text file. A case is written in TOML.", name)
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_advice(text, str(error)), name) from None
    except (RecursionError, ValueError):
        raise InputError(
            "it holds a value too long or too deeply nested to be a case.", name
        ) from None
    if not table:
        raise InputError("the case is empty. `heatlift example single-stage` writes one.", name)
    return _tidy(table, "", folder)


def case_text(case: Mapping[str, Any]) -> str:
    import tomli_w

    # The points of a curve would take four lines each.
    return re.sub(r"\[\n +(.+),\n +(.+),\n +\]", r"[\1, \2]", tomli_w.dumps(_writable(case)))


def with_values(case: Mapping[str, Any], values: Mapping[Any, Any]) -> CaseTable:
    """A copy with values set by `Keys` or by a dotted key, as "sink.outlet". None removes one.

    Every change to a case's tables goes through here. Those that it leaves alone are shared.
    """
    changed = dict(case)
    for place, value in values.items():
        *tables, key = keys = place.split(".") if isinstance(place, str) else place
        if value is None and value_at(changed, keys) is None:
            continue
        table = changed
        for name in tables:
            if not isinstance(table.get(name, {}), dict | Mapping):
                raise InputError(f"{name} is a single value, with no keys in it.", ".".join(keys))
            table[name] = table = dict(table.get(name, {}))
        if value is None:
            del table[key]
        else:
            table[key] = value
    return changed


def value_at(case: Mapping[str, Any], keys: Sequence[str]) -> Any:
    """None if there is none."""
    value: Any = case
    for key in keys:
        value = value.get(key) if type(value) is dict or isinstance(value, Mapping) else None
    return value


def table_at(case: Mapping[str, Any], key: str) -> CaseTable:
    """A copy of one section; empty if the case has none."""
    table = case.get(key, {})
    if not isinstance(table, Mapping):
        raise InputError(f"{str(table)[:60]!r} must be a table of keys, as [{key}].", key)
    return dict(table)


def leaves(table: Mapping[str, Any], above: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from leaves(value, (*above, key))
        else:
            yield (*above, key), value


def copied(value: Any) -> Any:
    """With tables and lists of its own."""
    if isinstance(value, dict):
        return {key: one if type(one) is str else copied(one) for key, one in value.items()}
    return list(map(copied, value)) if isinstance(value, list) else value


def tidy_key(key: str) -> str:
    return key.strip().lower().replace("-", "_").replace(" ", "_")


@lru_cache(maxsize=256, typed=True)
def _tidy_unless_dotted(key: Any) -> Any:
    return tidy_key(key) if isinstance(key, str) and "." not in key else key


def _syntax_advice(text: str, error: str) -> str:
    number = re.search(r"at line (\d+)", error)
    lines = text.split("\n")
    line = lines[int(number[1]) - 1].strip() if number else lines[-1].strip()
    if "overwrite" in error or "twice" in error:
        advice = "It is given twice: keep one."
    elif re.search("[“”„‘’]", line):
        advice = 'Use straight quotes (").'
    elif re.search(r"=\s*[-+]?\d+,\d+\s*(#|$)", line):
        advice = "Write a bare number with a decimal point."
    else:
        advice = 'Write key = "value", with text and units in quotes; begin a comment with #.'
    return f"not valid TOML: {error}, in `{line[:80]}`. {advice}"


def _tidy(value: Any, place: str, folder: Path | None, depth: int = 0) -> Any:
    if depth > _MAX_DEPTH:
        raise InputError("this is nested too deeply to be part of a case.", place[:80])
    if type(value) is not dict:
        if isinstance(value, list | tuple):
            return [_tidy(item, place, folder, depth + 1) for item in value]
        if not isinstance(value, Mapping):
            return value
    tidied: dict[Any, Any] = {}
    keeps = place.endswith(_KEEPS_ITS_KEYS)
    for key, item in value.items():
        if not keeps:
            key = _tidy_unless_dotted(key)
        if key in tidied:
            raise InputError("it is given twice, in two spellings. Keep one.", _within(place, key))
        if isinstance(item, str):
            tidied[key] = str(folder / item) if folder and key == "file" else item
        elif type(item) is float or type(item) is int:
            tidied[key] = item
        elif item is not None:
            tidied[key] = _tidy(item, _within(place, key), folder, depth + 1)
    return tidied


def _within(place: str, key: Any) -> str:
    return f"{place}.{key}" if place else str(key)


def _writable(value: Any) -> Any:
    """Fluids and pint quantities, which a mapping may hold, as the text that means them."""
    if isinstance(value, Mapping):
        return {str(key): _writable(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_writable(item) for item in value]
    if hasattr(value, "magnitude"):
        return f"{float(value.magnitude)!r} {value.units:D}"
    if hasattr(value, "item"):
        return value.item()
    if isinstance(value, PropertyModel) and not hasattr(value, "spec"):
        value = Fluid(value)
    return _writable(value.spec) if hasattr(value, "spec") else value
