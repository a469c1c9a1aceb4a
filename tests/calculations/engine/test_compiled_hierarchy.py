"""One compilation evaluated with many sets of data, against a whole calculation of each changed project."""

import json

import numpy as np
import pytest

from calculations.calculate import calculate
from calculations.engine.hierarchy.indicators.basic import indicator_values
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.solve.compiled import CompiledHierarchy
from calculations.engine.structure.compiler import Compiler
from calculations.engine.structure.limits import Limits
from calculations.schema.project_file import read_project
from tests.support import ROOT, close, document, item, unit


def compiled_from(project_document):
    project = read_project(project_document, complete=True)
    return CompiledHierarchy(Model(project.hierarchy, Limits(), detailed=project.model == "detailed"), Limits())


@pytest.mark.parametrize(("model", "tolerance"), [("classical", 1e-8), ("detailed", 1e-5)])
def test_each_set_gives_what_the_changed_project_gives(model, tolerance):
    demo = json.loads((ROOT / "tests/released/0.1.0/project.json").read_bytes()) | {"studies": [], "requirements": []}
    demo["project"]["model"] = model
    compiled, rng = compiled_from(demo), np.random.default_rng(1)
    stated, shape = compiled.data, (len(compiled.data.rows), 3)
    data = stated.changed(
        rate=stated.rate * 10 ** rng.uniform(-1, 1, shape),
        repair_time=stated.repair_time * rng.uniform(0.5, 4, shape),
        test_interval=stated.test_interval * [1, 1, 3],
    ).changed(["SEC-FW", "HALL-LAN"], common_cause=[0, 0.01, 0.2])
    found = {entry["code"]: indicator_values(compiled, data, 720, entry["code"]) for entry in demo["items"]}

    def changed(entry, number):
        if (row := data.rows.get(entry["code"])) is None or entry["kind"] == "PTK":
            return entry
        values = {"repair_time": data.repair_time, "common_cause": data.common_cause}
        values |= {} if "task_rate" in entry else {"failure_rate": data.rate}
        values |= {"test_interval": data.test_interval} if data.hidden_share[row, number] else {}
        return entry | {field: float(column[row, number]) for field, column in values.items()}

    for number in range(data.sets):
        project = read_project(demo | {"items": [changed(entry, number) for entry in demo["items"]]}, complete=True)
        for code, figures in calculate(project).items.items():
            got = {key: float(values[number]) for key, values in found[code].items()}
            assert got == close({key: figures.values[key] for key in got}, rel=tolerance), code


def test_a_pair_follows_its_closed_form_without_being_compiled_again(monkeypatch):
    compiled = compiled_from(document(item("K", "KSA", needs="any(A, B)"), unit("A", "K"), unit("B", "K")))
    monkeypatch.delattr(Compiler, "__init__")
    rates = np.logspace(-12, -2, 1000)
    values = indicator_values(compiled, compiled.data.changed(["A"], rate=rates), 1000, "K")
    assert values["unavailability"].tolist() == close((2 * rates / (1 + 2 * rates) * 2e-4 / (1 + 2e-4)).tolist())
    assert values["mttf_no_repair"].tolist() == close((1 / rates + 1e4 - 1 / (rates + 1e-4)).tolist(), rel=1e-6)
    assert compiled.data.rate.tolist() == [[1e-4], [1e-4]]


def test_an_element_that_the_structure_leaves_out_cannot_be_given_a_rate():
    compiled = compiled_from(document(unit("A"), unit("NEVER", failure_rate=0)))
    with pytest.raises(KeyError, match="NEVER"):
        compiled.data.changed(["NEVER"], rate=1e-5)
