import json
import sys
import time
from pathlib import Path

from repyability import NonRepairableRBD, PerfectReliability, RepairableRBD
from surpyval import Exponential

work = json.loads(Path(sys.argv[1]).read_bytes())
start = time.perf_counter()
edges, lives, repairs, votes, before = [], {}, {}, {}, "in"
for number, group in enumerate(work["groups"]):
    codes = [f"E{number}.{unit}" for unit in range(len(group["rates"]))]
    for code, rate, repair_time in zip(codes, group["rates"], group["repair_times"], strict=True):
        lives[code], repairs[code] = Exponential.from_params([rate]), Exponential.from_params([1 / repair_time])
        edges.append((before, code))
    before = codes[0]
    if len(codes) > 1:
        before = f"G{number}"
        edges += [(code, before) for code in codes]
        votes[before] = group["required"]
edges.append((before, "out"))
joints = dict.fromkeys(votes, PerfectReliability)
units = {code: {"reliability": lives[code], "repairability": repairs[code]} for code in lives}
repaired, unrepaired = RepairableRBD(edges, units | joints, votes), NonRepairableRBD(edges, lives | joints, votes)
answers = {
    "availability": float(repaired.mean_availability()),
    "mtbf": float(repaired.mean_up_time()),
    "unreliability_no_repair": float(unrepaired.ff(work["time"])),
    "mttf_no_repair": float(unrepaired.mean()),
    "birnbaum": {code: float(value) for code, value in repaired.birnbaum_importance().items()},
}
print(json.dumps({"seconds": time.perf_counter() - start, "answers": answers}))
