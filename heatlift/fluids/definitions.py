"""What a fluid is, apart from how it was spelled: one small frozen class a kind."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from heatlift.errors import InputError
from heatlift.fluids.backends import DEFAULT, Pair, backend_of
from heatlift.fluids.constants import HFE_356MMZ, Constants, as_spec
from heatlift.fluids.model import PropertyModel
from heatlift.fluids.names import substances
from heatlift.fluids.secondary import OCEAN_SALINITY

if TYPE_CHECKING:
    from heatlift.fluids.backends.base import Backend
    from heatlift.fluids.own_model import OwnModel

Spec = str | dict[str, Any]


@dataclass(frozen=True)
class Definition(ABC):
    name: str
    backend: str = field(default=DEFAULT, kw_only=True)

    @abstractmethod
    def build(self) -> PropertyModel:
        """The slow step, and the first to load CoolProp."""

    def spec(self) -> Spec:
        return self.name

    def label(self) -> str:
        """The name, and whatever is unusual in how it is modelled."""
        return self.name

    def is_blend(self) -> bool:
        return False

    def identity(self) -> Hashable:
        return self

    def composition(self) -> dict[str, float]:
        """Mass fractions of pure fluids, by conventional name; empty if it is not made of those."""
        return {}


@dataclass(frozen=True)
class OnBackend(Definition):
    """A fluid whose equation of state the user may choose."""

    pairs: tuple[Pair, ...] = field(default=(), kw_only=True)

    def equations(self) -> "Backend":
        codes = {name: substances()[name].coolprop for pair in self.pairs for name in pair[:2]}
        pairs = (Pair(codes[first], codes[second], values) for first, second, values in self.pairs)
        return backend_of(self.backend, tuple(pairs))

    def substance(self) -> Spec:
        """What `spec` is on the default back end."""
        return self.name

    def spec(self) -> Spec:
        chosen: dict[str, Any] = {} if self.backend == DEFAULT else {"backend": self.backend}
        if self.pairs:
            chosen["binary"] = {f"{a}/{b}": dict(values) for a, b, values in self.pairs}
        spec = self.substance()
        return ({"name": spec} if isinstance(spec, str) else spec) | chosen if chosen else spec

    def label(self) -> str:
        if self.backend == DEFAULT and not self.pairs:
            return self.name
        given = [f"{key} {value:g}" for pair in self.pairs for key, value in pair.values]
        notes = [] if self.backend == DEFAULT else [self.backend]
        notes += given if len(given) <= 2 else ["own mixing"]
        return f"{self.name} ({', '.join(notes)})" if notes else self.name


@dataclass(frozen=True)
class Pure(OnBackend):
    def build(self) -> PropertyModel:
        from heatlift.fluids.pure import PureModel

        key, backend = substances()[self.name].coolprop, self.equations()
        if self.name == HFE_356MMZ.name:
            return EstimatedPure(self.name, HFE_356MMZ, backend=self.backend).build()
        # SES36 is an azeotrope fitted as a pure fluid, with only rough saturation curves.
        if key == "SES36" or not backend.has_saturation:
            from heatlift.fluids.traced import TracedCurve

            return PureModel(self.name, key, curve=TracedCurve(key, backend), backend=backend)
        return PureModel(self.name, key, backend=backend)

    def composition(self) -> dict[str, float]:
        return {self.name: 1.0}


@dataclass(frozen=True)
class Air(Definition):
    def build(self) -> PropertyModel:
        from heatlift.fluids.air import AirModel

        return AirModel()


@dataclass(frozen=True)
class MoistAir(Air):
    humidity_ratio: float

    def build(self) -> PropertyModel:
        from heatlift.fluids.moist_air import MoistAirModel

        return MoistAirModel(self.humidity_ratio)

    def spec(self) -> Spec:
        return {"name": "air", "humidity_ratio": self.humidity_ratio}


@dataclass(frozen=True)
class Incompressible(Definition):
    code: str
    share: float | None = None
    backend: str = field(default="INCOMP", kw_only=True)

    def build(self) -> PropertyModel:
        from heatlift.fluids.liquid import LiquidModel

        return LiquidModel(self.name, self.code, self.share)


@dataclass(frozen=True)
class Seawater(Incompressible):
    def spec(self) -> Spec:
        is_usual = self.share == OCEAN_SALINITY
        return self.name if is_usual else {"name": self.name, "salinity": self.share}


@dataclass(frozen=True)
class Blend(OnBackend):
    """`shares` are as given, by `basis`. `is_named` says that `name` is an ASHRAE number."""

    shares: tuple[tuple[str, float], ...]
    basis: str = "mass"
    estimate: bool = False
    is_named: bool = False

    def build(self) -> PropertyModel:
        from heatlift.fluids.blends.model import BlendModel

        masses = {substances()[name].coolprop: x for name, x in self.composition().items()}
        return BlendModel(self.name, masses, self.estimate, self.equations())

    def composition(self) -> dict[str, float]:
        if self.basis == "mass":
            return dict(self.shares)
        masses = {name: x * (model_of(Pure(name)).molar_mass or 0.0) for name, x in self.shares}
        return {name: mass / sum(masses.values()) for name, mass in masses.items()}

    def substance(self) -> Spec:
        if self.is_named:
            return {"name": self.name, "estimate": True} if self.estimate else self.name
        spec = {"composition": dict(self.shares), "basis": self.basis, "estimate": self.estimate}
        return (
            spec if self.name == describe(self.shares, self.basis) else {"name": self.name, **spec}
        )

    def is_blend(self) -> bool:
        return True

    def identity(self) -> Hashable:
        # Whether parameters had to be estimated follows from the components.
        shares = sorted((name, round(x, 9)) for name, x in self.composition().items())
        return tuple(shares), self.backend, self.pairs


@dataclass(frozen=True)
class EstimatedPure(OnBackend):
    constants: Constants

    def build(self) -> PropertyModel:
        from heatlift.fluids.estimated import estimated_model

        try:
            return estimated_model(self.constants, self.equations())
        except ArithmeticError:
            raise InputError(
                f"no equation of state could be built for {self.name}. Check its critical point "
                "and its boiling point or acentric factor."
            ) from None

    def substance(self) -> Spec:
        return as_spec(self.constants)


@dataclass(frozen=True)
class Own(Definition):
    model: "OwnModel"
    backend: str = field(default="own model", kw_only=True)

    def build(self) -> PropertyModel:
        return self.model

    def spec(self) -> Spec:
        return {"name": self.name, "model": self.model.fingerprint}

    def label(self) -> str:
        return f"{self.name} ({self.backend})"

    def is_blend(self) -> bool:
        return self.model.is_blend

    def identity(self) -> Hashable:
        return self.model.fingerprint, id(self.model.model)


@lru_cache(maxsize=256)
def model_of(definition: Definition) -> PropertyModel:
    model = definition.build()
    if not isinstance(definition, Own):  # a user's model may hold one of these, and go to a worker
        model.rebuilt_by = model_of, (definition,)
    return model


def describe(shares: tuple[tuple[str, float], ...], basis: str) -> str:
    return " + ".join(f"{100 * x:.6g}% {name}" for name, x in shares) + f" by {basis}"
