"""The small routines that spare a screen SciPy's optimisers, beside those."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment, linprog, minimize

from heatlift.solver.quadratic import least_quadratic
from heatlift.solver.relaxation import _pairs

generators = st.integers(0, 10**6).map(np.random.default_rng)


@given(generators, st.integers(1, 4), st.integers(1, 8))
def test_a_quadratic_programme(rng, size, count):
    root, slopes = rng.normal(size=(size, size)), rng.normal(size=size)
    curvature = root @ root.T + 0.1 * np.eye(size)
    rows, floors = rng.normal(size=(count, size)), rng.normal(size=count) - 0.5
    found = least_quadratic(curvature, slopes, rows, floors)
    inside = linprog(np.zeros(size), -rows, -floors, bounds=(-100, 100))
    if found is None:
        assert not inside.success
        return

    def value(x):
        return x @ curvature @ x / 2 + slopes @ x

    x, multipliers = found
    assert (rows @ x >= floors - 1e-6).all()
    assert curvature @ x + slopes == pytest.approx(multipliers @ rows, rel=1e-5, abs=1e-6)
    if inside.success:
        theirs = minimize(
            value, inside.x, constraints={"type": "ineq", "fun": lambda x: rows @ x - floors}
        )
        assert not theirs.success or value(x) <= theirs.fun + 1e-4 * (1 + abs(theirs.fun))


@given(generators, st.integers(1, 12))
def test_equations_are_paired_with_the_variables_that_move_them(rng, size):
    jacobian = np.exp(rng.normal(0, 5, (size, size))) * (rng.random((size, size)) < 0.5)
    worth = np.log(jacobian + 1e-30)
    rows, columns = np.transpose(_pairs(jacobian))
    assert sorted(rows) == list(columns) == list(range(size))
    best = worth[linear_sum_assignment(worth, maximize=True)].sum()
    assert worth[rows, columns].sum() >= best - 0.05 * size


def test_a_screen_with_a_blend_and_two_free_pressures_does_not_load_them():
    script = """
import sys, heatlift
case = {
    "source": {"inlet": "80 °C", "outlet": "70 °C"},
    "sink": {"inlet": "70 °C", "outlet": "160 °C"},
}
rows = heatlift.screen(case, refrigerants=["R134a", "R450A"], workers=1)
assert (rows["status"] == "solved").sum() > 6
sys.exit("scipy.optimize" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
