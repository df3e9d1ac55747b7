"""The solver on systems whose answers are known, with no fluid in sight."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatlift.solver.problem import Problem, Undefined, Unsolved
from heatlift.solver.relaxation import relaxation
from heatlift.solver.scan import root
from heatlift.solver.structure import IllPosed, analyse
from heatlift.solver.system import Start, solve


def equation(*inputs, target=None, linear_in=()):
    return inputs, target, linear_in, False, False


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
