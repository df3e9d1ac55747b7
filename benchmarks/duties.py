"""The cases that `speed.py` times, as any release reads them."""

THESIS = {
    "evaporator": {"inlet_approach": "2 K", "outlet_approach": "5 K"},
    "condenser": {"pinch": "2 K", "outlet_approach": "7 K"},
    "compressor": {
        "in_series": 2,
        "isentropic_efficiency": 0.85,
        "mechanical_efficiency": 0.9,
        "motor_efficiency": 0.9,
    },
}
CASE = {
    "cycle": "single-stage",
    "refrigerant": "R1233zd(E)",
    "source": {"inlet": "80 °C", "outlet": "70 °C"},
    "sink": {"inlet": "70 °C", "outlet": "160 °C", "pressure": "2 MPa", "mass_flow": "0.2 kg/s"},
    **THESIS,
}
TWO_STAGE_CASE = {
    **CASE,
    "cycle": "two-stage-extraction",
    "condenser": {"pinch": "2 K", "outlet_approach": "5 K"},
    "intermediate": {"pressure": "14.7 bar"},
}
BLEND_CASE = {
    "cycle": "single-stage",
    "refrigerant": "R407C",
    "source": {"inlet": "15 °C", "outlet": "10 °C"},
    "sink": {"inlet": "30 °C", "outlet": "45 °C", "pressure": "3 bar", "mass_flow": "0.2 kg/s"},
    "evaporator": {"saturation_temperature": "5 °C", "superheat": "5 K"},
    "condenser": {"pinch": "3 K", "subcooling": "3 K"},
    "compressor": {"isentropic_efficiency": 0.75},
}
MANY_STAGE_CASE = {
    **TWO_STAGE_CASE,
    "cycle": "extraction",
    "stages": 10,
    "intermediate": {"pressure": "equal-heating"},
}


def stream(inlet: float, outlet: float, fluid: str = "water") -> dict[str, str]:
    return {"fluid": fluid, "inlet": f"{inlet} °C", "outlet": f"{outlet} °C"}


# Other single stages, since how many steps one design takes is partly luck.
MIXED_CASES = [
    {
        "cycle": "single-stage",
        "refrigerant": refrigerant,
        "source": stream(hottest - 55, hottest - 62),
        "sink": {**stream(hottest - rise, hottest), "heat": "100 kW"},
        "evaporator": {"pinch": "3 K", "superheat": "5 K"},
        "condenser": {"pinch": "3 K", "outlet_approach": f"{4 + rise / 10} K"},
        "compressor": {"isentropic_efficiency": 0.7 + rise / 500},
    }
    for rise in (8, 25, 45)
    for refrigerant, hottest in (
        *(("propane", 70), ("R1234ze(E)", 80), ("ammonia", 90), ("isobutane", 105)),
        *(("n-butane", 120), ("R1336mzz(Z)", 135), ("n-pentane", 160), ("cyclopentane", 190)),
    )
]
MIXED_TWO_STAGE_CASES = [
    {
        **case,
        "cycle": layout,
        "intermediate": {
            "saturation_temperature": f"{float(case['sink']['outlet'][:-3]) - below} °C"
        },
    }
    for layout, below, cases in (
        ("two-stage-extraction", 12, MIXED_CASES[8:16]),
        ("flash-tank", 30, MIXED_CASES[:4]),
        ("economizer", 30, MIXED_CASES[4:8]),
    )
    for case in cases
]
SCREENS = {
    "thesis": {"source": stream(80, 70), "sink": stream(70, 160), **THESIS},
    "thesis-2": {"source": stream(100, 90), "sink": stream(90, 200), **THESIS},
    "steam": {
        "source": {"inlet": "45 °C"},
        "sink": {"fluid": "steam", "pressure": "3 barg", "inlet": "90 °C", "mass_flow": "2 t/h"},
    },
    "floor": {"source": stream(2, -3, "air"), "sink": stream(30, 35)},
    "tap": {"source": stream(10, 5), "sink": stream(10, 75)},
    "district": {"source": stream(0, -3, "30% propylene glycol"), "sink": stream(50, 90)},
    "constant": {"source": {"temperature": "60 °C"}, "sink": {"temperature": "120 °C"}},
}
NO_VESSEL = ["single-stage", "economizer", "two-stage-extraction"]
FEW_REFRIGERANTS = ["R1233zd(E)", "n-butane", "ammonia", "CO2"]
