"""What is wrong with a cycle is said in its user's words."""

import re

import pytest
from ordinary import example, varied

import heatlift
from heatlift import Cycle, InfeasibleError, InputError, Valve

GRAPH = example("graph")
LOOP, *STREAMS = GRAPH["connections"]
NAMES = LOOP["loop"]


def rewired(*chains, **changes):
    return varied(GRAPH, connections=[*chains, *STREAMS], **changes)


FAULTS = {
    "open port": (rewired({"path": NAMES}), "evaporator: its cold_inlet is connected to nothing"),
    "unconnected": (
        varied(GRAPH, components__spare={"kind": "valve"}),
        "spare.*connected to nothing",
    ),
    "port used twice": (rewired(LOOP, {"path": NAMES[1:3]}), "compressor.*already.*Splitter"),
    "unknown name": (rewired({"loop": ["valve", "compresor"]}), "Did you mean 'compressor'"),
    "unknown port": (rewired({"loop": ["valve", "condenser.hto"]}), "no port or side 'hto'"),
    "unknown kind": (varied(GRAPH, components__valve__kind="valv"), "Did you mean 'valve'"),
    "no fluid": (varied(GRAPH, refrigerant=None), "no fluid is named"),
    "two fluids": (
        rewired(
            {"path": NAMES[:3], "fluid": "R290"}, {"path": [*NAMES[2:], NAMES[0]], "fluid": "R32"}
        ),
        "propane and R32 would meet",
    ),
    "no valve": (rewired({"loop": NAMES[:-1]}, components__valve=None), "valve"),
    "missing": (
        varied(evaporator__superheat=None),
        "evaporator: .*give one of superheat or outlet_approach",
    ),
    "missing in a graph": (varied(GRAPH, given=None), "condenser: .*give one of .*subcooling"),
    "two missing": (varied(condenser=None), "2 values are missing.*pinch.*subcooling"),
    "no size": (varied(sink__heat=None), "size.*mass_flow or heat"),
    "surplus": (varied(sink__mass_flow="1 kg/s"), "sink: outlet, mass_flow and heat conflict"),
    "two sizes": (varied(source__heat="70 kW"), r"^(?!.*pinch).*source\.heat.*sink\.heat"),
    "given twice": (
        varied(GRAPH, components__condenser__subcooling="3 K"),
        "subcooling.*subcooling|subcooling.*twice",
    ),
}
CANNOT_WORK = {
    "subcooled feed": (
        varied(cycle="flash-tank", intermediate__pressure="20 bar", condenser__subcooling="15 K"),
        "flash tank: it is fed with subcooled liquid.*boils at 57.26 °C",
    ),
    "supercritical tank": (
        varied(example("parallel-compression"), intermediate__pressure="80 bar"),
        "flash tank: .*critical point",
    ),
    "fan for water": (varied(source_fan={"isentropic_efficiency": 0.7}), "liquid. Use a pump"),
    "better than isentropic": (
        varied(compressor={"power": "10 kW"}),
        "compressor: .*(entropy|efficiency)",
    ),
}


@pytest.mark.parametrize("name", [*FAULTS, *CANNOT_WORK])
def test_diagnosis(name):
    case, pattern = (FAULTS | CANNOT_WORK)[name]
    with pytest.raises(InputError if name in FAULTS else InfeasibleError, match=pattern) as caught:
        heatlift.solve(case)
    assert not re.search("(?i)matri[xc]|residual|jacobian|singular", str(caught.value))


def test_a_graph_has_a_stated_limit():
    with pytest.raises(InputError, match="at most 300"):
        Cycle().loop(*(Valve() for _ in range(301)), fluid="R290")
    with pytest.raises(InputError, match="at most 300"):
        heatlift.solve({"components": {f"v{k}": {"kind": "valve"} for k in range(301)}})


def test_slips_in_python():
    with pytest.raises(InputError, match="empty"):
        Cycle().solve()
    with pytest.raises(InputError, match="fluid="):
        Cycle().loop(Valve(), "R290")


@pytest.mark.parametrize(
    "layout", ["single-stage", "flash-tank", "economizer", "two-stage-extraction", "ejector"]
)
def test_a_source_is_said_to_freeze_only_when_it_is_too_small(layout):
    case = {
        "cycle": layout,
        "refrigerant": "R32",
        "source": {"inlet": "9 °C", "outlet": "0.02 °C"},
        "sink": {"inlet": "21 °C", "outlet": "49 °C", "heat": "500 kW"},
        "evaporator": {"pinch": "3 K", "superheat": "5 K"},
        "condenser": {"pinch": "3 K", "outlet_approach": "6 K"},
        "compressor": {"isentropic_efficiency": 0.7},
    }
    least = heatlift.solve(case)["evaporator"].flows["hot_inlet"].m

    def with_flow(share):
        source = {"inlet": "9 °C", "mass_flow": f"{share * least} kg/s"}
        return heatlift.solve({**case, "source": source})

    leaving = with_flow(1.02)["evaporator"].flows["hot_outlet"].T
    assert leaving == pytest.approx(273.35, abs=0.02)
    for share in (0.98, 0.4):
        with pytest.raises(heatlift.InfeasibleError, match=r"where it freezes.*more flow"):
            with_flow(share)
