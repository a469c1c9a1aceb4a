from calculations.models.baselines import Baseline
from calculations.models.jobs import Job
from calculations.models.requirements import Requirement
from calculations.models.results import PredictionResult, RequirementResult, RunWarning, SubjectResult
from calculations.models.runs import Run, Snapshot
from calculations.models.studies import Study
from calculations.models.trials import Trial

__all__ = [
    "Baseline",
    "Job",
    "PredictionResult",
    "Requirement",
    "RequirementResult",
    "Run",
    "RunWarning",
    "Snapshot",
    "Study",
    "SubjectResult",
    "Trial",
]
