"""The catalogue: each layout's name, its wiring function and the choices that it reads."""

from collections.abc import Callable
from typing import Any, NamedTuple

from heatlift.cycles.catalogue import extraction, layouts, steam
from heatlift.cycles.catalogue.loop import Loop
from heatlift.errors import InputError, did_you_mean


class Layout(NamedTuple):
    wire: Callable[[Loop], None]
    reads: tuple[str, ...]
    between_stages: tuple[str, ...] = ()  # what it reads of `Intermediate`, beside its level


BETWEEN_STAGES = ("superheat", "extracted", "subcooling")
_INJECTS, _EXTRACTS = BETWEEN_STAGES[:1], BETWEEN_STAGES[1:]
_TWO_LEVELS = ("intermediate", "expander")
LOOPS = {
    "single-stage": Layout(layouts.single_stage, ("expander",)),
    "two-stage-extraction": Layout(
        extraction.two_stage_extraction, _TWO_LEVELS, between_stages=_EXTRACTS
    ),
    "extraction": Layout(extraction.extraction, (*_TWO_LEVELS, "stages"), between_stages=_EXTRACTS),
    "flash-tank": Layout(layouts.flash_tank, _TWO_LEVELS),
    "open-intercooler": Layout(layouts.open_intercooler, _TWO_LEVELS),
    "economizer": Layout(layouts.economizer, (*_TWO_LEVELS, "economizer")),
    "parallel-compression": Layout(layouts.parallel_compression, _TWO_LEVELS),
    "ejector": Layout(layouts.ejector, ("ejector",)),
    "steam-recompression": Layout(
        steam.steam_recompression, (*_TWO_LEVELS, "stages"), between_stages=_INJECTS
    ),
}
DESCRIPTIONS = {
    **{name: layout.wire.__doc__ or "" for name, layout in LOOPS.items()},
    "cascade": "Two refrigerants; each loop has any of the layouts above.",
    "steam-cascade": "A closed cycle that raises low-pressure steam, with recompression on top.",
}


def layout_name(name: Any, place: str = "cycle", *, is_loop: bool = False) -> str:
    known = LOOPS if is_loop else DESCRIPTIONS
    spelled = "-".join(str(name).lower().replace("_", " ").replace("iser", "izer").split())
    if spelled not in known:
        hint = did_you_mean(spelled, known) or f" The cycles are {', '.join(known)}."
        raise InputError(f"unknown cycle {str(name)[:60]!r}.{hint}", place, code="unknown-name")
    return spelled
