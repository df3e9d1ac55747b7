import copy
import re

import pint
import pytest
from ordinary import PROPANE, solved, varied

import heatlift
from heatlift.cases.file import case_text

TEXT = case_text(PROPANE)
SAVED = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "Windows": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "no-break spaces": TEXT.replace(" ", "\xa0").encode(),
    "capital keys": re.sub(r"(?m)^\[?\w+", lambda key: key[0].upper(), TEXT).encode(),
    "decimal comma": TEXT.replace("12 °C", "12,0 °C").encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it(tmp_path, way):
    (tmp_path / "case.toml").write_bytes(SAVED[way])
    assert heatlift.solve(tmp_path / "case.toml").cop == pytest.approx(solved().cop, rel=1e-9)


@pytest.mark.parametrize(
    "changes",
    [
        {"source__inlet": "68 °F", "sink__outlet": "333.15 K", "sink__heat": "0.1 MW"},
        {"condenser__pinch": "3 °C", "evaporator__superheat": "9 °F"},
        {"compressor__isentropic_efficiency": "75 %", "cycle": "Single Stage"},
        {"refrigerant": "HC-290", "sink__pressure": "1.98675 barg"},
        {"sink__heat": pint.Quantity(100, "kW"), "refrigerant": heatlift.Fluid("propane")},
    ],
)
def test_other_spellings_mean_the_same(changes):
    result, expected = solved(**changes), solved()
    assert (result.cop, result.power) == pytest.approx((expected.cop, expected.power), rel=1e-7)


def test_solving_leaves_the_mapping_alone_and_keeps_a_copy():
    case = copy.deepcopy(varied(sweep={"read": "by another command"}))
    result = heatlift.solve(case)
    assert case == result.case == varied(sweep={"read": "by another command"})
    case["sink"]["outlet"] = "70 °C"
    assert result.case["sink"] == PROPANE["sink"]


def test_a_section_that_was_read_before_stands_only_for_the_same_values():
    case = heatlift.load_case(heatlift.example("single-stage"))
    case["compressor"]["in_series"] = 1
    first = heatlift.Case(case).parts["compressor"]
    case["compressor"]["in_series"] = 2
    assert (first.in_series, heatlift.Case(case).parts["compressor"].in_series) == (1, 2)
    case["compressor"]["in_series"] = True
    with pytest.raises(heatlift.InputError, match="in_series"):
        heatlift.Case(case)
