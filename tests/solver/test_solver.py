"""The solver on systems whose answers are known, with no fluid in sight."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatlift.solver.homotopy import homotopy
from heatlift.solver.problem import Problem, Undefined, Unsolved
from heatlift.solver.relaxation import relaxation
from heatlift.solver.scan import root
from heatlift.solver.structure import IllPosed, analyse
from heatlift.solver.system import Start, solve


def equation(*inputs, target=None, linear_in=(), is_proportional=False):
    return inputs, target, linear_in, False, is_proportional


def test_explicit_equations_need_no_iteration():
    plan = analyse(
        (equation(0, target=1), equation(target=0), equation(0, 1, 2, linear_in=(2,))), (1,) * 3
    )
    functions = [lambda a: a * a, lambda: 3.0, lambda a, b, c: a * c - b - 6]
    assert not any(block.tears for block in plan.blocks)
    assert solve(plan, functions, Start({}, {})).values == pytest.approx([3, 9, 5])


def test_a_loop_is_torn_once():
    plan = analyse(tuple(equation(k, target=(k + 1) % 5) for k in range(5)), (1,) * 5)
    assert [len(block.tears) for block in plan.blocks] == [1]
    values = solve(plan, [math.cos] * 5, Start([0.0] * 5, [1.0] * 5)).values
    assert values == pytest.approx([0.7390851] * 5)


@given(st.floats(1e-3, 1e6))
def test_flows_are_found_as_ratios_and_then_given_their_size(heat):
    """Variable 0 is a pressure, and 1 and 2 are flows whose sum only the last equation fixes."""
    shapes = (
        equation(0, 1, 2, linear_in=(1, 2), is_proportional=True),
        equation(0, 1, 2, is_proportional=True),
        equation(0, 1, 2, linear_in=(1, 2)),
    )
    functions = [
        lambda p, m, n: m * p - n,
        lambda p, m, n: n / (m + n) - 1 / p,
        lambda p, m, n: m + p * n - heat,
    ]
    plan = analyse(shapes, (0, 2, 2))
    ((tears, _, _, unsized),) = plan.blocks
    assert len(unsized.block.tears) < len(tears)
    found = solve(plan, functions, Start([1.5, 1.0, 1.0], [0.0, 1.0, 1.0]), is_quick=True).values
    p = (1 + math.sqrt(5)) / 2
    assert found == pytest.approx([p, heat / (1 + p * p), p * heat / (1 + p * p)], rel=1e-7)


def test_a_homotopy_reaches_a_root_that_newton_overshoots():
    def steep(z):
        if z > 1.01:
            raise ValueError("no value")
        return math.exp(8 * z) - math.exp(8)

    block, x = analyse((equation(0),), (1,)).blocks[0], [0.0]
    homotopy(Problem(block, [steep], x, [1.0]), np.array([0.6]))
    assert x == pytest.approx([1.0])


def test_a_homotopy_that_ends_at_an_edge_shows_that_the_root_lies_beyond():
    block = analyse((equation(0),), (1,)).blocks[0]
    with pytest.raises(Unsolved) as failure:
        homotopy(Problem(block, [lambda z: math.sqrt(1 - z) + 2 - z], [0.0], [1.0]), np.zeros(1))
    assert failure.value.is_exhaustive and failure.value.undefined.equation == 0


def test_a_surplus_and_a_lack_are_told_apart():
    with pytest.raises(IllPosed) as fault:
        analyse((equation(target=0), equation(target=0), equation(1, 2)), (1,) * 3)
    assert (fault.value.conflicting, fault.value.loose) == ({0, 1}, {1, 2})


@given(st.floats(-20, 20))
def test_a_root_is_found_across_a_plateau(place):
    assert root(lambda z: math.tanh(5 * (z - place)), 0.0)[0] == pytest.approx(place, abs=1e-6)


def test_a_pole_is_no_root():
    with pytest.raises(Unsolved):
        root(lambda z: 1 / (z - 0.3333) if abs(z) < 5 else math.copysign(1, z), 0.0)


def test_a_search_that_ends_where_an_equation_is_undefined_names_it():
    def positive_while_defined(z):
        if z > 1:
            raise Undefined(7, ValueError("no value"))
        return 2 - z

    with pytest.raises(Unsolved) as failure:
        root(positive_while_defined, 0.0)
    assert failure.value.is_exhaustive
    assert failure.value.undefined.equation == 7


def test_relaxation_steps_over_a_fold():
    plan = analyse((equation(0, 1), equation(0, 1)), (1, 1))
    functions = [lambda a, b: a**3 - 3 * a + 3 + 0.01 * b, lambda a, b: b - 0.01 * a]
    problem = Problem(plan.blocks[0], functions, [0.0, 0.0], [1.0, 1.0])
    assert relaxation(problem, np.array([1.2, 0.0]))[0][0] == pytest.approx(-2.1038, abs=1e-3)
