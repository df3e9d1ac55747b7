"""A blend as one stretch of a circuit holds it."""

from collections.abc import Sequence
from typing import Any

from heatlift.errors import InputError
from heatlift.fluids.blends.memory import Memory
from heatlift.fluids.blends.model import BlendModel
from heatlift.fluids.blends.shifted import ShiftedBlend
from heatlift.fluids.fluid import Fluid
from heatlift.fluids.memo import MemoModel

EXACT = 1e-11


class LocalBlend(MemoModel):
    """Its equations are stated once, and its composition is moved between their solutions.

    A copy keeps the composition that it had.
    """

    fluid: Fluid
    model: ShiftedBlend

    def __init__(self, fluid: Fluid, masses: Sequence[float] | None = None) -> None:
        super().__init__(fluid)
        assert isinstance(fluid.model, BlendModel)
        self._named, self._memory = fluid.model, Memory()
        self.move_to(masses or fluid.model.equilibrium.mixture.mass_fractions)

    @classmethod
    def of(cls, named: MemoModel) -> "LocalBlend":
        if named.fluid is None or not isinstance(named.model, BlendModel):
            raise InputError(
                f"a vessel would change the composition of {named.name}, and its property model "
                "has only one. Give the blend by its components, or use a cycle with no vessel.",
                code="unsuited",
            )
        return cls(named.fluid)

    def move_to(self, masses: Sequence[float], tolerance: float = EXACT) -> None:
        self.model = model = ShiftedBlend(self._named, masses, self._memory, tolerance)
        self.masses, self.critical, self.molar_mass = [*masses], model.critical, model.molar_mass
        self.forget()

    @property
    def composition(self) -> dict[str, float]:
        return dict(zip(self.fluid.composition, self.model.mass_fractions.values(), strict=True))

    def __copy__(self) -> "LocalBlend":
        other = object.__new__(LocalBlend)
        other.__dict__.update(self.__dict__)
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.fluid, self.masses), self._sent()
