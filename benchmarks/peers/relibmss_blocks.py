"""relibmss has no mean life; T0 is worked out from its importance."""

import json
import sys
import time
from math import exp
from pathlib import Path

from relibmss import BDD

work = json.loads(Path(sys.argv[1]).read_bytes())
start = time.perf_counter()
diagrams, rates, up, groups = BDD(), {}, {}, []
for number, group in enumerate(work["groups"]):
    codes = [f"E{number}.{unit}" for unit in range(len(group["rates"]))]
    for code, rate, repair_time in zip(codes, group["rates"], group["repair_times"], strict=True):
        rates[code], up[code] = rate, 1 / (1 + rate * repair_time)
    groups.append(diagrams.kofn(group["required"], [diagrams.defvar(code) for code in codes]))
system = diagrams.And(groups)
availability, birnbaum = system.prob(up), system.bmeas(up)
answers = {
    "availability": availability,
    "mtbf": availability / sum(birnbaum[code] * up[code] * rate for code, rate in rates.items()),
    "unreliability_no_repair": system.prob({code: exp(-rate * work["time"]) for code, rate in rates.items()}, [False]),
    "birnbaum": birnbaum,
}
print(json.dumps({"seconds": time.perf_counter() - start, "answers": answers}))
