"""A few seeded designs; benchmarks/robustness.py runs thousands."""

import pytest

import heatlift
from heatlift.cycles.solving.pinch_scan import past_gas_like_root, scan_pinch
from heatlift.cycles.solving.starts import Guesses
from heatlift.cycles.solving.system import System
from robustness import brute_force, grid, layouts


@pytest.mark.parametrize("number", range(90))
def test_heatlift_agrees_with_the_brute_force(number):
    comparison = grid.compare(number)
    assert comparison.agree, (grid.design(number), comparison)


@pytest.mark.parametrize("layout", layouts.LAYOUTS)
def test_each_design_is_solved_or_rightly_refused(layout):
    outcomes = [layouts.outcome(layout, number, tries=10) for number in range(12)]
    assert set(outcomes) <= {"solved", "refused"}
    assert outcomes.count("solved") >= 6


@pytest.mark.parametrize("layout", ["single-stage", "flash-tank", "two-stage-extraction"])
def test_the_second_route_finds_a_design_that_works(layout):
    case = layouts.case(layout, 1)
    assert heatlift.solve(case).cop > 1
    assert layouts.working_pressures(case) is not None


@pytest.mark.parametrize("number", [61, 143, 189, 211])
def test_a_middle_pressure_that_leaves_nothing_to_do_is_refused_not_failed(number):
    with pytest.raises(heatlift.InfeasibleError):
        heatlift.solve(grid.case(grid.design(number)))


@pytest.mark.parametrize("number", [3549, 3567])
def test_an_outlet_just_at_its_boiling_point_is_not_refused_for_rounding(number):
    assert grid.compare(number).agree


def test_the_pinch_is_not_met_in_the_window_of_a_gas_like_outlet():
    assert grid.compare(3410).agree


@pytest.mark.parametrize("number", [19126, 51428, 80664, 92986, 99998])
def test_that_window_is_passed_whichever_of_its_ends_is_found(number):
    design = grid.design(number)
    system = System.of(heatlift.Case(grid.case(design)).wiring())
    inlet = system.assembly.ports[system.assembly.owners[system.assembly.sink_pinches[0]]][
        "hot_inlet"
    ]
    guesses = Guesses(system.assembly, {inlet.p: 1.015 * inlet.fluid.critical.p})
    gas_like = system.solve(guesses.start())
    right = brute_force.cop(design)
    assert heatlift.Result(gas_like).cop < 0.97 * right
    assert heatlift.Result(past_gas_like_root(system, gas_like)).cop == pytest.approx(
        right, rel=1e-5
    )
    assert heatlift.solve(grid.case(design)).cop == pytest.approx(right, rel=1e-5)


def test_the_better_of_two_optima_is_found():
    assert grid.compare(49).agree


def test_a_shallow_dip_in_a_gas_cooler_is_seen():
    assert layouts.outcome("flash-tank", 173) == "solved"


@pytest.mark.parametrize("number", [20, 68, 7070])
def test_transcritical_extraction_that_cannot_work_is_refused_not_failed(number):
    with pytest.raises(heatlift.InfeasibleError):
        heatlift.solve(layouts.case("extraction", number))


@pytest.mark.parametrize(
    ("layout", "number", "cop"),
    [
        pytest.param("two-stage-extraction", 7027, 3.8568, id="a window beside a failed trial"),
        pytest.param("two-stage-extraction", 7045, 3.0187, id="all that works lies past one"),
        pytest.param("two-stage-extraction", 7083, 3.2149, id="a second top just before one"),
        pytest.param("parallel-compression", 25141, 2.6687, id="a dip that ends at a held end"),
        pytest.param("cascade", 7195, 3.5069, id="a top along a crease"),
        pytest.param("cascade", 11035, 6.1228, id="one limit eases while another stays broken"),
        pytest.param("extraction", 9172, 4.5364, id="a limit between two allowed trials"),
    ],
)
def test_the_search_reaches_a_top_that_is_hard_to_see(layout, number, cop):
    """These COPs were first found by another search, with SciPy's SLSQP."""
    assert heatlift.solve(layouts.case(layout, number)).cop == pytest.approx(cop, rel=2e-4)


@pytest.mark.parametrize(
    ("case", "bar"),
    [
        pytest.param(layouts.case("two-stage-extraction", 25013), 41.0, id="beside a refusal"),
        pytest.param(layouts.case("two-stage-extraction", 70001), 47.6, id="among failures"),
        pytest.param(layouts.case("two-stage-extraction", 70474), 39.3, id="past a valley"),
        pytest.param(layouts.case("two-stage-extraction", 80755), 48.0, id="past a limit"),
        pytest.param(layouts.case("two-stage-extraction", 81297), 32.9, id="short of idling"),
        pytest.param(grid.case(grid.design(33513)), 35.5, id="where nothing else works"),
        pytest.param(layouts.case("two-stage-extraction", 80162), 60.7, id="round a fold"),
        pytest.param(layouts.case("two-stage-extraction", 81345), 39.8, id="past a gap"),
        pytest.param(layouts.case("two-stage-extraction", 81510), 51.4, id="far round a fold"),
        pytest.param(layouts.case("two-stage-extraction", 80508), 37.4, id="past false roots"),
        pytest.param(layouts.case("two-stage-extraction", 150845), 58.35, id="by the top's floor"),
    ],
)
def test_the_search_is_no_worse_than_a_given_pressure_at_which_the_top_stage_cools_gas(case, bar):
    given = heatlift.solve({**case, "intermediate": {"pressure": f"{bar} bar"}})
    assert heatlift.solve(case).cop >= given.cop
    freer = {**case, "condenser": {**case["condenser"], "pressure": "best"}}
    assert heatlift.solve(freer).cop >= given.cop


@pytest.mark.parametrize(
    ("case", "bar"),
    [
        pytest.param(layouts.case("two-stage-extraction", 80205), 34.724, id="between two limits"),
        pytest.param(layouts.case("two-stage-extraction", 80945), 6.24, id="by the idle end"),
        pytest.param(layouts.case("two-stage-extraction", 40011), 36.83, id="among rounding"),
        pytest.param(grid.case(grid.design(61921)), 75.2, id="beside trials on a false root"),
    ],
)
def test_the_search_is_no_worse_than_a_given_pressure_in_a_sliver_that_works(case, bar):
    given = heatlift.solve({**case, "intermediate": {"pressure": f"{bar} bar"}})
    assert heatlift.solve(case).cop >= given.cop * (1 - 6e-5)


@pytest.mark.parametrize("number", [130593, 130947, 131428])
def test_with_both_pressures_free_an_idle_top_stage_does_as_well_as_one_stage(number):
    """Here a single stage is best at its pinch, so the middle condenser can do the same."""
    case = layouts.case("two-stage-extraction", number)
    case.pop("intermediate", None)
    case["condenser"]["pressure"] = "best"
    two, one = heatlift.solve(case), heatlift.solve({**case, "cycle": "single-stage"})
    assert two.cop == pytest.approx(one.cop, rel=1e-3)
    assert "idle-stage" in two.warning_codes


def test_a_trace_ends_where_a_pressure_runs_away():
    case = layouts.case("two-stage-extraction", 131118)
    case["condenser"]["pressure"] = "best"
    assert heatlift.solve(case).cop == pytest.approx(1.90099, rel=1e-4)  # as the first release


@pytest.mark.parametrize("number", [80051, 80105, 80439])
def test_the_best_middle_pressure_gives_the_same_state_when_it_is_given(number):
    case = layouts.case("two-stage-extraction", number)
    best = heatlift.solve(case)
    given = heatlift.solve({**case, "intermediate": {"pressure": f"{best.pressures[1]!r} Pa"}})
    assert given.cop == pytest.approx(best.cop, rel=1e-4)


def test_a_sweep_chooses_among_several_states_as_a_single_solve_does():
    case = {**layouts.case("two-stage-extraction", 90687), "intermediate": {"pressure": "47 bar"}}
    bars = ["47 bar", "46.5 bar", "46 bar", "45.6 bar"]
    swept = heatlift.sweep(case, {"intermediate.pressure": bars}, workers=1)["cop"].tolist()
    alone = [heatlift.solve({**case, "intermediate": {"pressure": p}}).cop for p in bars]
    assert swept == pytest.approx(alone, rel=1e-6)
    assert alone[-1] > 4.38  # the other state has 4.09


def test_a_search_with_failed_trials_does_not_claim_that_no_pressure_works():
    with pytest.raises(heatlift.InfeasibleError, match="no pressure that was tried"):
        heatlift.solve(layouts.case("two-stage-extraction", 80659))


@pytest.mark.parametrize("number", [7385, 13009])
def test_a_sliver_of_middle_pressures_above_the_critical_one_is_found(number):
    assert heatlift.solve(grid.case(grid.design(number))).cop > 2


@pytest.mark.parametrize(
    "number",
    [
        pytest.param(15263, id="beyond a fold"),
        pytest.param(20733, id="beside a false root"),
        pytest.param(27199, id="beside another"),
        pytest.param(13013, id="a top stage that only cools gas"),
        pytest.param(26971, id="the same, past a branch that works"),
        pytest.param(29851, id="the same, past a jump"),
        pytest.param(60399, id="round a fold, from a refused root"),
        pytest.param(62903, id="round a fold, where the scan ends"),
        pytest.param(41809, id="a best pressure between two limits"),
    ],
)
def test_a_state_that_newton_misses_near_the_critical_point_is_found(number):
    comparison = grid.compare(number)
    assert isinstance(comparison.ours, float) and comparison.agree, comparison


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(grid.case(grid.design(21525)), id="where the solutions turn back"),
        pytest.param(grid.case(grid.design(30031)), id="next to a false branch"),
        pytest.param(layouts.case("two-stage-extraction", 20101), id="between two refusals"),
    ],
)
def test_the_scan_whose_failure_is_a_proof_finds_what_newton_does(case):
    system = System.of(heatlift.Case(case).wiring())
    scanned = scan_pinch(system, Guesses(system.assembly).start(), system.assembly.sink_pinches)
    assert heatlift.Result(scanned).cop == pytest.approx(heatlift.solve(case).cop, rel=1e-6)


@pytest.mark.filterwarnings("error")
def test_a_climb_learns_nothing_from_a_step_that_a_limit_bends_back_to_its_foot():
    assert heatlift.solve(layouts.case("extraction", 7043)).cop == pytest.approx(5.23055, rel=6e-5)
