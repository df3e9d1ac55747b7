"""Climbing in several values by their slopes: sequential quadratic programming in a trust region.

Each slope costs a whole solve, so steps that fail are shortened without taking new ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heatlift.solver.quadratic import least_quadratic
from heatlift.solver.trials import NIL, SLACK, Extent, Trials

_NUDGE = 1e-4
_FIRST_REACH, _LONGEST_REACH, _SHORTEST_REACH = 0.15, 0.5, 2e-4
_FIRST_BEND = 0.2  # of the score, as a share of itself
_NO_GAIN = 2e-6
_MOST_STEPS = 30
_SHORT = 0.04  # so short a step does not fail on a smooth hill
_MOST_LESSONS = 5  # in one step
_ALMOST = 0.1  # a margin so little broken that the score counts too
_SHARES = (1.0, 0.6, 0.3, 0.1, 0.03)  # of what is broken, for one step to mend


class _Foot(NamedTuple):
    """`values` are the score, as a share of the first, and then the margins."""

    place: np.ndarray
    values: np.ndarray

    @property
    def lack(self) -> np.ndarray:
        margins = self.values[1:]
        return np.where(margins < -SLACK, -margins, 0.0)


class Climb:
    """From the best trial so far: first to where no limit is broken, and then to a top."""

    def __init__(self, trials: Trials, bounds: Sequence[Extent]) -> None:
        self.trials, self.first = trials, trials.found[trials.best()]
        self.low, self.high = np.transpose(bounds)
        self.is_blocked = False  # its last step was held back by trials that failed
        self.reach, self.bend = _FIRST_REACH, _FIRST_BEND * np.eye(len(bounds))

    def run(self) -> None:
        foot = self._at(np.array(self.trials.best()))
        if foot is None or (slopes := self._slopes(foot)) is None:
            return
        measured = foot.place
        for _ in range(_MOST_STEPS):
            if (taken := self._advance(foot, slopes)) is None:
                return
            foot, weights = taken
            if abs(step := foot.place - measured).max() > 3 * _NUDGE:
                before, slopes, measured = slopes, self._slopes(foot), foot.place
                if slopes is None:
                    return
                self._learn(step, np.append(1.0, weights) @ (before - slopes))

    def _advance(self, foot: _Foot, slopes: np.ndarray) -> tuple[_Foot, np.ndarray] | None:
        """A better foot, and what each margin is worth there. None at a top, or at a dead end."""
        lessons = _MOST_LESSONS
        while planned := self._plan(foot.place, foot.values[1:], slopes):
            step, weights = planned
            is_far = foot.lack.max(initial=0.0) > _ALMOST
            prices = np.ones(len(weights)) if is_far else 2 * weights + 0.01

            def merit(one: _Foot, is_far: bool = is_far, prices: np.ndarray = prices) -> float:
                return float((0.0 if is_far else one.values[0]) - prices @ one.lack)

            expected = _Foot(foot.place + step, foot.values + slopes @ step)
            promise = merit(expected) - merit(foot)
            if promise < _NO_GAIN and not foot.lack.any():
                return None
            found = self._at(expected.place)
            if found and merit(found) < merit(foot) + 0.3 * promise and found.lack.any():
                # A limit is curved. Planned as if it lay where it was met, the step follows it.
                bent = self._plan(foot.place, found.values[1:] - slopes[1:] @ step, slopes)
                found = max(found, (bent and self._at(foot.place + bent[0])) or found, key=merit)
            length, self.is_blocked = float(abs(step).max()), found is None
            if found and merit(found) > merit(foot) + 0.05 * max(promise, 0.0):
                is_good = merit(found) > merit(foot) + 0.5 * promise
                self.reach = (
                    min(max(self.reach, 2 * length), _LONGEST_REACH)
                    if is_good
                    else max(length, self.reach / 3)
                )
                return found, weights * (not is_far)
            if found and length < _SHORT and lessons and not (foot.lack + found.lack).any():
                # Where a pinch changes its place the score has a crease. The slopes beyond it
                # show as a sharp bend, which turns the next step along it.
                lessons -= 1
                if (beyond := self._slopes(found)) is not None:
                    self._learn(found.place - foot.place, np.append(1, weights) @ (slopes - beyond))
                    continue
            self.reach = min(self.reach, length) / 4
            if self.reach < _SHORTEST_REACH:
                break
        return None

    def _plan(
        self, place: np.ndarray, margins: np.ndarray, slopes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray] | None:
        """The best step within reach by the slopes, and the margins' multipliers. It aims a little
        inside each limit, so that the last one ends on the allowed side."""
        low = np.maximum(self.low - place, -self.reach)
        high = np.minimum(self.high - place, self.reach)
        sway = abs(slopes[1:]).sum(axis=1)
        is_broken = margins < -SLACK
        near = np.flatnonzero(is_broken | ((margins < sway * self.reach + NIL) & (sway > 0)))
        rows = np.vstack([slopes[1:][near], np.eye(len(place)), -np.eye(len(place))])
        for share in _SHARES if is_broken.any() else _SHARES[:1]:
            needs = np.where(is_broken, share * (NIL - margins), np.minimum(NIL - margins, 0.0))
            floors = np.concatenate([needs[near], low, -high])
            if found := least_quadratic(self.bend, -slopes[0], rows, floors):
                weights = np.zeros(len(margins))
                weights[near] = found[1][: len(near)]
                return found[0], weights
        return None

    def _learn(self, step: np.ndarray, fall: np.ndarray) -> None:
        """The BFGS update, with Powell's damping. `fall` is that of the Lagrangian's slopes."""
        expected = self.bend @ step
        known, met = step @ expected, step @ fall
        if known <= 0:  # a limit has bent the step back to its foot
            return
        if met < 0.2 * known:
            fall = expected + 0.8 * known / (known - met) * (fall - expected)
        self.bend += np.outer(fall, fall) / (step @ fall) - np.outer(expected, expected) / known

    def _at(self, place: np.ndarray) -> _Foot | None:
        trial = self.trials.at(tuple(place.tolist()))
        if trial.has_failed or len(trial.margins) != len(self.first.margins):
            return None
        return _Foot(place, np.array([trial.score / (abs(self.first.score) or 1), *trial.margins]))

    def _slopes(self, foot: _Foot) -> np.ndarray | None:
        """A row for each of its values. None if a neighbour fails on both sides."""
        columns = []
        for nudge in _NUDGE * np.eye(len(foot.place)):
            if (other := self._at(foot.place + nudge) or self._at(foot.place - nudge)) is None:
                return None
            change = other.values - foot.values
            # The noise in a margin that an equation holds at nil would forbid every step.
            change[1:][(abs(change[1:]) < NIL / 3) & (abs(foot.values[1:]) < NIL)] = 0.0
            columns.append(change / (other.place - foot.place).sum())
        return np.transpose(columns)
