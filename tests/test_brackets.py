import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatlift.brackets import peak_between, root_between

inside = st.floats(0.01, 0.99)


@given(inside, st.sampled_from([0.3, 1, 3, 9]), st.floats(-30, 30), st.booleans())
def test_a_root_is_found_however_flat_or_lopsided(root, power, lean, is_reversed):
    def curve(x):
        return math.copysign(abs(x - root) ** power, x - root) * math.exp(lean * x)

    ends = (1.0, 0.0) if is_reversed else (0.0, 1.0)
    assert root_between(curve, *ends) == pytest.approx(root, abs=2e-13)


def test_a_smooth_root_takes_few_steps():
    tried = []
    assert root_between(lambda x: tried.append(x) or math.exp(x) - 2, 0, 3) == pytest.approx(
        math.log(2), abs=1e-13
    )
    assert len(tried) < 16


def test_a_root_that_rounding_has_put_outside_is_the_nearer_end():
    assert root_between(lambda x: x + 1e-17, 0.0, 1.0) == 0.0


@given(inside, st.floats(0.01, 100))
def test_a_peak_is_found_though_it_be_a_kink(peak, steeper):
    found = peak_between(lambda x: min(x - peak, steeper * (peak - x)), 0.0, 1.0, 1e-6)
    assert found == pytest.approx(peak, abs=1e-6)
