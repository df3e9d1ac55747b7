"""A blend's equation of state, at any composition, density and temperature."""

from collections.abc import Mapping, Sequence
from math import exp, log
from operator import mul, truediv
from typing import Any, TypeVar

from heatlift.fluids.backends.base import Backend
from heatlift.fluids.backends.helmholtz import HELMHOLTZ
from heatlift.fluids.equation import EquationOfState, PerThread
from heatlift.fluids.library import CoolProp

GAS_CONSTANT = 8.314462618
_T = TypeVar("_T")
_DT = CoolProp.DmolarT_INPUTS
_Evaluation = tuple[float, float, float, list[float]]  # p, h, s and the fugacities
Phase = tuple[_Evaluation, float, float]  # with its specific volume and its fractions' sum


class _MixedPerThread(PerThread):
    holder: object = None  # whose composition it has

    def __init__(self, mass_fractions: Mapping[str, float], backend: Backend) -> None:
        super().__init__(*mass_fractions, is_one_phase=True, backend=backend)
        moles = [x / backend.scales(code).molar_mass for code, x in mass_fractions.items()]
        self.eos.set_mole_fractions([n / sum(moles) for n in moles])  # the cubics take no masses
        self.mixing = self.eos.set_mole_fractions, *self.methods[:4], self.eos.fugacity


class _MixedEquation(EquationOfState):
    def __init__(self, mass_fractions: Mapping[str, float], backend: Backend) -> None:
        self._local = _MixedPerThread(mass_fractions, backend)
        eos = self._local.eos
        self.molar_mass = eos.molar_mass()
        self.gas_constant = eos.gas_constant() / self.molar_mass
        self.limits = backend.limits(eos, list(mass_fractions))


class _Borrowed:
    """A state that several compositions use in turn: a new one takes a millisecond to make."""

    def __init__(self, lender: _MixedPerThread, moles: list[float]) -> None:
        self._lender, self._moles = lender, moles

    @property
    def eos(self) -> Any:
        lender = self._lender
        if lender.holder is not self._moles:
            lender.eos.set_mole_fractions(self._moles)
            lender.holder = self._moles
        return lender.eos

    @property
    def methods(self) -> Any:
        return self.eos and self._lender.methods


def _copy(original: _T) -> _T:
    """Five times as quick as `copy.copy`."""
    other = object.__new__(type(original))
    other.__dict__.update(original.__dict__)
    return other


class Mixture:
    """`whole` keeps the blend's own composition; `phase` takes any other."""

    def __init__(
        self, name: str, mass_fractions: Mapping[str, float], backend: Backend = HELMHOLTZ
    ) -> None:
        self.name, self.backend = name, backend
        self.whole: EquationOfState = _MixedEquation(mass_fractions, backend)
        self._trial = _MixedPerThread(mass_fractions, backend)
        self._lender: _MixedPerThread | None = None
        self._components = mass_fractions
        self._indices = range(len(mass_fractions))
        scales = [backend.scales(code) for code in mass_fractions]
        self._molar_masses = [one.molar_mass for one in scales]
        self._critical_volumes = [1 / one.rho for one in scales]
        self._critical_temperatures = [one.T for one in scales]
        self.hold(list(mass_fractions.values()))

    def hold(self, masses: Sequence[float]) -> None:
        """Make these the `mass_fractions`, which `parted` parts. `whole` keeps its own."""
        self.mass_fractions = list(masses)
        moles = map(truediv, masses, self._molar_masses)
        self._parts = list(zip(moles, self._molar_masses, self._critical_volumes, strict=True))

    def shifted(self, masses: Sequence[float]) -> "Mixture":
        """The same components in other proportions."""
        self._lender = self._lender or _MixedPerThread(self._components, self.backend)
        other, moles = _copy(self), self.mole_fractions(masses)
        other.hold(masses)
        whole: Any = _copy(self.whole)
        whole._local = _Borrowed(self._lender, moles)
        whole.molar_mass = sum(map(mul, moles, self._molar_masses))
        whole.gas_constant *= self.whole.molar_mass / whole.molar_mass
        other.whole = whole
        return other

    def phase(self, masses: Sequence[float], ln_packing: float, T: float) -> list[float]:
        """p, h, s, specific volume, then each component's log fugacity, of one phase.

        The packing is the components' critical volume over the volume that they fill. Unlike
        density by mass or by mole, it is higher in the liquid whatever the molecules weigh.
        """
        moles = self.mole_fractions(masses)
        density = exp(ln_packing) / sum(map(mul, moles, self._critical_volumes))
        p, h, s, fugacities = self._evaluated(moles, density, T)
        volume = 1 / (density * sum(map(mul, moles, self._molar_masses)))
        return [p, h, s, volume, *map(log, fugacities)]

    def parted(
        self, ln_K: Sequence[float], q: float, ln_first: float, ln_second: float, T: float
    ) -> tuple[Phase, Phase]:
        """The two phases that hold the blend, the second a share q of it, at these packings. K is
        a component's mass fraction in the second over that in the first; more are ignored."""
        first, second, rest = [], [], 1.0 - q
        moles_a = moles_b = volume_a = volume_b = mass_a = mass_b = 0.0
        for (overall, molar_mass, volume), K in zip(self._parts, map(exp, ln_K)):  # noqa: B905
            first.append(a := overall / (rest + q * K))
            second.append(b := K * a)
            moles_a, volume_a, mass_a = moles_a + a, volume_a + a * volume, mass_a + a * molar_mass
            moles_b, volume_b, mass_b = moles_b + b, volume_b + b * volume, mass_b + b * molar_mass
        for k in self._indices:
            first[k] /= moles_a
            second[k] /= moles_b
        volume_a, volume_b = volume_a / exp(ln_first), volume_b / exp(ln_second)
        return (
            (self._evaluated(first, moles_a / volume_a, T), volume_a / mass_a, mass_a),
            (self._evaluated(second, moles_b / volume_b, T), volume_b / mass_b, mass_b),
        )

    def _evaluated(self, moles: list[float], density: float, T: float) -> _Evaluation:
        compose, update, pressure, enthalpy, entropy, fugacity = self._trial.mixing
        compose(moles)
        update(_DT, density, T)
        return pressure(), enthalpy(), entropy(), list(map(fugacity, self._indices))

    def mole_fractions(self, masses: Sequence[float]) -> list[float]:
        moles = list(map(truediv, masses, self._molar_masses))
        total = sum(moles)
        return [n / total for n in moles]

    def masses(self, moles: Sequence[float]) -> list[float]:
        """The mass fractions that go with these amounts."""
        masses = list(map(mul, moles, self._molar_masses))
        total = sum(masses)
        return [m / total for m in masses]

    def pseudo_critical(self, masses: Sequence[float]) -> tuple[float, float]:
        """The mole-weighted critical temperature and molar volume: scales, not a state."""
        moles = self.mole_fractions(masses)
        return (
            sum(map(mul, moles, self._critical_temperatures)),
            sum(map(mul, moles, self._critical_volumes)),
        )
