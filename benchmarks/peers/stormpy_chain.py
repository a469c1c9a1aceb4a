"""The unreliability alone."""

import json
import sys
import time
from pathlib import Path

import stormpy

work = json.loads(Path(sys.argv[1]).read_bytes())
start = time.perf_counter()
builder = stormpy.datastructures.SparseMatrixBuilder(rows=work["size"], columns=work["size"])
for source, target, rate in sorted(work["moves"]):
    builder.add_next_value(source, target, rate)
labels = stormpy.models.StateLabeling(work["size"])
for label, state in (("init", 0), ("down", work["size"] - 1)):
    labels.add_label(label)
    labels.add_label_to_state(label, state)
chain = stormpy.models.SparseCtmc(stormpy.models.SparseModelComponents(builder.build(), labels, rate_transitions=True))
[question] = stormpy.parse_properties(f'P=? [F<={work["time"]} "down"]')
answers = {"unreliability": stormpy.model_checking(chain, question, only_initial_states=True)[0].value}
print(json.dumps({"seconds": time.perf_counter() - start, "answers": answers}))
