"""Pictures of the demo's studies and of awkward cases."""

from dataclasses import replace
from functools import cache

import numpy as np

from calculations.calculate import Calculation
from calculations.engine.indicators import ITEM_INDICATORS
from calculations.engine.studies.method import TIME_AXIS
from calculations.presentation.drawings.block_diagram import Framed, More, Parallel, Series, Unit, block_diagram
from calculations.presentation.drawings.curve_plot import curve_plot
from calculations.presentation.drawings.model_picture import model_picture
from calculations.presentation.drawings.plots import study_plots
from calculations.presentation.drawings.weight_plot import weight_plot
from calculations.schema.project_file import read_project
from calculations.schema.studies import StudySpec
from tests.support import demo_document, study

MARKUP = r"""<b>&"'\N $x^$"""
LONG = "Шкаф управления стрелками и сигналами северной горловины станции с резервным питанием"


def picture_of(method, **parameters):
    spec = StudySpec.model_validate(study(method, **parameters))
    return model_picture(spec.definition.drawing(spec.given))


def chain(names, *moves):
    classes = ["up"] * (len(names) - 2) + ["safe", "dangerous"]
    return picture_of(
        "markov",
        states=[{"name": name, "class": role} for name, role in zip(names, classes, strict=True)],
        transitions=[{"from": names[source], "to": names[target], "rate": rate} for source, target, rate in moves],
    )


def tree(gates, events, description=""):
    events = {name: {"failure_rate": 1e-5} for name in events}
    next(iter(events.values()))["description"] = description
    return picture_of("fault_tree", top=next(iter(gates)), gates=gates, events=events)


def plot(values, **series):
    return curve_plot(TIME_AXIS, values, {ITEM_INDICATORS[key]: points for key, points in series.items()})


def bell(count, shift=0.0):
    values = np.arange(count) / (count - 1)
    chances = np.exp(-(((values - 0.9 - shift) * 12) ** 2))
    return {"values": values.tolist(), "probabilities": (chances / chances.sum()).tolist()}


@cache
def samples():
    units = [Unit(f"U-{number}", "Коммутатор") for number in range(7)]
    vote = Parallel([Unit("CPU", LONG, ["λ = 2·10⁻⁵", "T₀"], True), Series(units[:5]), More(12000)], "W > 0,6")
    copies = Parallel([Framed(Series(units[:2]), LONG), Framed(Unit("Ш" * 60), MARKUP)])
    events = [f"E{number}" for number in range(40)]
    gates = {
        "TOP": "any(V, X, P, W, not(E0))",
        "V": "atleast(2, E1, E2, X)",
        "X": "xor(E3, E4)",
        "P": "pand(E5, E6)",
        "W": f"all({', '.join(events[7:])})",
    }
    binary = {f"G{number}": f"any(G{2 * number}, G{2 * number + 1})" for number in range(1, 64)}
    found = {
        "blocks": block_diagram(Series([Unit("A", MARKUP), vote, copies, *units]), lambda code: f"/items/?q={code}&a"),
        "chain": chain([MARKUP, LONG[:60], "c", "d"], (0, 1, 2e-5), (1, 0, 0.5), (1, 2, 1), (1, 2, 2), (0, 3, 1e-9)),
        "tree": tree(gates, events, MARKUP + LONG),
        "cut tree": tree(binary, [f"G{number}" for number in range(64, 128)]),
        "nines": plot([0, 1, 2, 3], availability=[1, 0.99999999, 0.99999998, 0.99999997]),
        "gaps": plot([0, 1, 2, 3, 4], unavailability=[0, 1e-300, None, 1e-9, 0.1], unreliability_no_repair=[0] * 5),
        "constant": plot([1e-8, 1e-6, 1e-4], mtbf=[1e300] * 3),
        "named axis": curve_plot(replace(TIME_AXIS, name=MARKUP + "名"), [0, 1], {ITEM_INDICATORS["mtbf"]: [1, 2]}),
        "one point": plot([5], mtbf=[0]),
        "weights": weight_plot({"threshold": 0.6, "exact": bell(11)}),
        "binned": weight_plot({"threshold": 0.6, "exact": bell(100_000)}),
        "bounded": weight_plot({"threshold": 0.6, "lower": bell(5000, -0.02), "upper": bell(50)}),
    }
    project = read_project(demo_document(), complete=True)
    calculation = Calculation(project)
    for spec in project.studies:
        if picture := model_picture(spec.definition.drawing(spec.given)):
            found[spec.code] = picture
        for title, picture in study_plots(spec, calculation.of_study(spec.code).studies[spec.code]):
            found[f"{spec.code} {title}"] = picture
    return found
