"""The results of studies on request, taken over from earlier runs for as long as their inputs are the same."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from django.db.models import QuerySet

from calculations.engine.studies.evaluation import has_failed
from calculations.engine.studies.method import StudyFigures
from calculations.models import Run, Snapshot
from calculations.models.runs import OPEN, JobStatus, StudyOnRequest
from calculations.results import KEPT_FROM_RUN
from calculations.runs.study_digests import StudyDigests
from calculations.schema.on_request import left_out_studies
from calculations.schema.project_file import ProjectFile, reread_project
from calculations.stored_notes import as_stored, packed_notes, unpacked_notes
from components.messages import Message
from components.version import VERSION


class StudyPlan(NamedTuple):
    """What a run does about studies on request. `kept` has the results that it takes over, ready to store."""

    studies: list[StudyOnRequest]
    kept: dict[str, Any]


def study_plan(project_id: int, project: ProjectFile, requested: Collection[str]) -> StudyPlan:
    """The results are copied, so the run does not need the one that they came from."""
    digests = StudyDigests(project)
    present = {study.code: digests.of(study.code) for study in project.studies if study.on_request}
    kept = _earlier_results(project_id, {code: digest for code, digest in present.items() if code not in requested})
    left_out = left_out_studies(project.studies, requested, kept)
    studies = [
        StudyOnRequest(
            code, present.get(code, ""), code in left_out, kept[code].details[KEPT_FROM_RUN] if code in kept else None
        )
        for code in (study.code for study in project.studies)
        if code in present or code in left_out
    ]
    return StudyPlan(studies, {code: _packed(figures) for code, figures in kept.items()})


def studies_not_calculated(snapshot: Snapshot, project: ProjectFile) -> dict[str, StudyFigures]:
    """The figures of those that the run keeps or leaves out."""
    kept = {code: _unpacked(packed) for code, packed in (snapshot.kept_studies or {}).items()}
    return kept | left_out_studies(project.studies, snapshot.run.requested_studies, kept)


def supplying_runs(run: Run) -> dict[str, Run]:
    """For the studies that `run` left out: the runs that were still calculating them, on the same inputs."""
    awaited = {(study.code, study.digest) for study in run.on_request if study.is_left_out}
    if not awaited:
        return {}
    earlier = run.project.runs.filter(pk__lt=run.pk, status__in=(*OPEN, JobStatus.SUCCEEDED))
    return {
        study.code: other
        for other in earlier.exclude(finished_at__lt=run.requested_at)
        for study in other.on_request
        if (study.code, study.digest) in awaited and not study.is_left_out
    }


def _earlier_results(project_id: int, digests: Mapping[str, str]) -> dict[str, StudyFigures]:
    found: dict[str, StudyFigures] = {}
    if not digests:
        return found
    finished = Run.objects.filter(project=project_id, status=JobStatus.SUCCEEDED, version=VERSION)
    for run in finished.exclude(studies_on_request=None).only("studies_on_request"):
        for code, digest, is_left_out, _kept_from in run.on_request:
            if digests.get(code) == digest and not (is_left_out or code in found) and (figures := _results(run, code)):
                found[code] = figures
    return found | _of_ordinary_studies(finished, {code: digests[code] for code in digests.keys() - found.keys()})


def _of_ordinary_studies(finished: QuerySet[Run], digests: Mapping[str, str]) -> dict[str, StudyFigures]:
    """A study that has only now been set to run on request has no digest yet in the latest run."""
    if not digests or (run := finished.first()) is None:
        return {}
    unmarked = digests.keys() - {study.code for study in run.on_request}
    results = {code: figures for code in unmarked if (figures := _results(run, code))}
    snapshot = Snapshot.objects.filter(run=run).first() if results else None
    if snapshot is None:
        return {}
    earlier = reread_project(snapshot.document())
    then = StudyDigests(earlier)
    codes = [study.code for study in earlier.studies if study.code in results]
    return {code: results[code] for code in codes if then.of(code) == digests[code]}


def _results(run: Run, code: str) -> StudyFigures | None:
    """None if the study failed, which a limit on time may have caused, or if the run is deleted meanwhile."""
    row = run.subjects.filter(code=code).defer("inputs").first()
    if row is None:
        return None
    warnings = [found.warning() for found in run.warnings.filter(position=row.position, subject=code)]
    stored, findings = row.figures(), [(warning.id, warning.message) for warning in warnings]
    figures = StudyFigures(stored.values, stored.notes, stored.complements, stored.details, findings)
    figures.details.setdefault(KEPT_FROM_RUN, run.pk)
    return None if has_failed(figures) or not Run.objects.filter(pk=run.pk).exists() else figures


def _packed(figures: StudyFigures) -> list[Any]:
    findings = [(identifier, message.to_json()) for identifier, message in figures.findings]
    return [figures.values, packed_notes(figures.notes), figures.complements, figures.details, findings]


def _unpacked(packed: list[Any]) -> StudyFigures:
    values, notes, complements, details, findings = packed
    return StudyFigures(
        {key: as_stored(value) for key, value in values.items()},
        unpacked_notes(notes),
        complements,
        details,
        [(identifier, Message.from_json(message)) for identifier, message in findings],
    )
