"""The models against the handbook's printed figures, which have two digits, and against its formulas by hand.

The two tables here come from public transcriptions of MIL-HDBK-217F Notice 2. A row of the parts count that is not
`confirmed` was only recomputed, so it guards the constants and proves nothing about the handbook.
"""

import csv
from math import exp
from pathlib import Path

import pytest

from calculations.engine.prediction.handbook import styles
from calculations.engine.prediction.part_stress import handbook_rate
from components.schema.choices import ENVIRONMENTS
from components.schema.lines import STRESS_FIELDS, LineSpec
from tests.support import close


def table(name):
    return list(csv.DictReader((Path(__file__).parent / name).read_text("utf-8").splitlines()))


def unit(style, environment="GB", ambient=None, **inputs):
    return handbook_rate(LineSpec(**inputs), styles()[style], environment, ambient)


def test_every_style_gives_its_row_of_the_parts_count():
    rows = table("parts_count.csv")
    assert [row["style"] for row in rows] == list(styles())
    assert sum(row["confirmed"] == "yes" for row in rows) == 89
    for row in rows:
        tolerance = 0.06 if row["confirmed"] == "yes" else 0.065
        for environment in ENVIRONMENTS:
            if not row[environment]:
                assert styles()[row["style"]].pi_e[environment] is None
                continue
            found = unit(row["style"], environment, quality=1)
            assert found.basis == "parts_count"
            assert found.rate * 1e6 == close(float(row[environment]), tolerance), (row["style"], environment)


PRINTED = {
    "resistor piT Ea=0.2 vs C": ("resistor/RC", "temperature", "πT"),
    "resistor piT Ea=0.08 vs C": ("resistor/RM", "temperature", "πT"),
    "resistor piP vs W": ("resistor/RM", "power", "πP"),
    "resistor piS 0.71/1.1": ("resistor/RM", "stress", "πS"),
    "resistor piS 0.54/2.04": ("resistor/RW", "stress", "πS"),
    "capacitor piT Ea=0.15 vs C": ("capacitor/CQ", "temperature", "πT"),
    "capacitor piT Ea=0.35 vs C": ("capacitor/CDR", "temperature", "πT"),
    "capacitor piV S0=0.6 n=5": ("capacitor/CQ", "stress", "πV"),
    "capacitor piV S0=0.6 n=10": ("capacitor/CM", "stress", "πV"),
    "capacitor piV S0=0.6 n=3": ("capacitor/CK", "stress", "πV"),
    "capacitor piV S0=0.6 n=17": ("capacitor/CSR", "stress", "πV"),
    "capacitor piV S0=0.5 n=3": ("capacitor/CV", "stress", "πV"),
    "inductive piT vs C": ("transformer/power", "temperature", "πT"),
    "switch piL resistive": ("switch/toggle", "stress", "πL"),
}


def test_the_printed_factors():
    rows = table("printed_factors.csv")
    assert len(rows) == 141
    for row in rows:
        style, field, symbol = PRINTED[row["factor"]]
        assert unit(style, **{field: row["input"]}).factors[symbol] == close(float(row["printed"]), 0.05), row


def test_the_handbooks_worked_examples():
    dip = {"package": "glass_dip"}
    array = unit("logic_mos/100_gates", "AIC", complexity=250, pins=24, temperature=50, quality=3.1, **dip)
    # The example takes A1 = 0.10 from a banded table, which the formula gives at 14,670 cycles.
    memory = {"complexity": 131072, "write_cycles": 14670, "pins": 28, "temperature": 80, "quality": "B-1"}
    eeprom = unit("prom_eeprom_mos/256K", "AUC", **memory, **dip)
    side = {"application": "linear", "rated_power": 0.35, "quality": "JAN"}
    sides = [unit("transistor/bipolar", "NS", stress=s, temperature=t, **side) for s, t in ((0.5, 62), (0.3, 59))]
    capacitor = unit("capacitor/CQ", "GF", capacitance=0.015, stress=0.677, temperature=50, quality="non-established")
    found = [array.rate, eeprom.rate, sum(one.rate for one in sides), capacitor.rate]
    assert found == close([0.15e-6, 0.93e-6, 0.011e-6, 0.049e-6], 0.06)


@pytest.mark.parametrize(
    ("style", "inputs", "symbol", "expected"),
    [
        ("diode/general", {"stress": 0.3}, "πS", 0.054),
        ("thyristor/scr", {"stress": 0.2}, "πS", 0.1),
        ("thyristor/scr", {"rated_current": 32}, "πR", 4),
        ("transistor/bipolar", {"rated_power": 0.05}, "πR", 0.43),
        ("transistor/si_fet", {"rated_power": 50}, "πA", 8),
        ("transistor/si_fet", {"application": "linear"}, "πA", 1.5),
        ("resistor/RM", {"power": 0.2, "rated_power": 0.25}, "πS", 0.71 * exp(1.1 * 0.8)),
        ("resistor/RM", {"stress": "40 %", "rated_power": 0.25}, "πP", 0.1**0.39),
        ("capacitor/CWR", {"series_resistance": 0.1}, "πSR", 3.3),
        ("capacitor/CWR", {"series_resistance": 3}, "πSR", 0.66),
        ("relay/general_purpose", {"cycles_per_hour": 2}, "πCYC", 1),
        ("relay/general_purpose", {"cycles_per_hour": 2, "quality": "M"}, "πCYC", 0.2),
        ("relay/general_purpose", {"cycles_per_hour": 2000}, "πCYC", 400),
        ("relay/general_purpose", {"load": "inductive", "stress": 0.4}, "πL", exp(1)),
        ("relay/general_purpose", {"contact_form": "dpdt"}, "πC", 3),
        ("switch/toggle", {"contacts": 4}, "πC", 4**0.33),
        ("connector/circular", {"matings": 5}, "πK", 2),
        ("connector/circular", {"current": 1, "gauge": 20, "temperature": 24.36}, "πT", 1),
        ("linear/100_transistors", {"years_in_production": 1}, "πL", 0.01 * exp(5)),
        ("linear/100_transistors", {"package": "nonhermetic", "pins": 8}, "C2", 0.00036 * 8**1.08),
        ("diode/general", {}, "πQ", 8),
        ("diode/general", {"quality": "commercial"}, "πQ", 8),
        ("diode/general", {"quality": "jantxv"}, "πQ", 0.7),
    ],
)
def test_a_factor_by_hand(style, inputs, symbol, expected):
    assert unit(style, **inputs).factors[symbol] == close(expected)


def test_the_ambient_replaces_the_tables_and_the_rise_to_the_junction_is_kept():
    assert unit("diode/general", "GF", 25).inputs["temperature"] == 45
    assert unit("resistor/RM", "GF", -5).inputs["temperature"] == -5
    stated = unit("diode/general", "GF", 25, temperature=70)
    assert (stated.basis, stated.inputs["temperature"], stated.assumed) == ("part_stress", 70, ("stress", "quality"))


def test_every_input_belongs_to_some_style():
    assert {name for style in styles().values() for name in style.inputs} == set(STRESS_FIELDS)
