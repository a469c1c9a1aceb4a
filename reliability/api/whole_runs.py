"""All the results of a run, and all that differs between two runs. For large runs, a job writes the answer."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from calculations.api.baselines import LARGEST_ID
from calculations.api.filters import RunFilter
from calculations.api.serializers import ResultsSerializer
from calculations.api.views import OfRuns, with_results
from calculations.engine.progress import Progress
from calculations.models import Run
from calculations.presentation.assumptions import worded_outcome, worded_results
from calculations.presentation.line_changes import changed_lines
from calculations.runs.comparison import changed_inputs, differing_subjects, movements
from calculations.runs.storage import stored_results
from components.api.errors import RefusalSerializer
from components.api.filters import read_options
from components.models import Change
from components.services.bulk import batches
from reliability.api.jobs import PREFER, JobSerializer
from reliability.exchange.downloads import Download, is_small_run
from reliability.reports.making import report_name
from reliability.reports.run_data import reading_run


class ResultsView(OfRuns):
    filterset_class = RunFilter

    @extend_schema(parameters=[PREFER], responses={200: ResultsSerializer, 202: JobSerializer, 409: RefusalSerializer})
    def get(self, request: Request, **_route: str) -> HttpResponse:
        """All results at once, as `relidb calc --json` prints them."""
        run = with_results(self.get_object())
        options = {"run_id": run.pk, "media_type": request.accepted_media_type}
        download = Download("results", run.project, options, report_name(run, "results.json"), is_small_run(run))
        return download.response(request, is_attachment=False)


def results_file(progress: Progress, run_id: int, media_type: str) -> bytes:
    with reading_run(run_id) as run:
        results = stored_results(run)
    progress(0.7)
    return bytes(JSONRenderer().render(worded_results(results), media_type))


class ComparisonOptionsSerializer(serializers.Serializer[Any]):
    before = serializers.IntegerField(min_value=1, max_value=LARGEST_ID, help_text="The id of the run to compare with.")


class ComparisonSerializer(serializers.Serializer[Any]):
    before = serializers.IntegerField()
    after = serializers.IntegerField()
    inputs = serializers.ListField(
        child=serializers.DictField(), help_text="{record, code, action, fields: [{field, before, after}]}"
    )
    indicators = serializers.ListField(child=serializers.DictField(), help_text="{subject, indicator, before, after}")
    verdicts = serializers.ListField(child=serializers.DictField(), help_text="{code, before, after}")
    model = serializers.DictField(child=serializers.CharField(), help_text="{before, after}")
    rests_on = serializers.ListField(child=serializers.DictField(), help_text="{code, before, after}")


class ComparisonView(OfRuns):
    own_options = ("before",)

    @extend_schema(
        parameters=[ComparisonOptionsSerializer, PREFER],
        responses={200: ComparisonSerializer, 202: JobSerializer, 409: RefusalSerializer},
    )
    def get(self, request: Request, **_route: str) -> HttpResponse:
        """Which inputs changed, which indicators moved and which verdicts turned, from another run to this one."""
        after, other = with_results(self.get_object()), read_options(request, ComparisonOptionsSerializer)["before"]
        before = with_results(get_object_or_404(self.get_queryset(), pk=other))
        return comparison_response(request, before, after)


def comparison_response(request: Request, before: Run, after: Run) -> HttpResponse:
    options = {"before_id": before.pk, "after_id": after.pk, "media_type": request.accepted_media_type}
    name, is_small = report_name(after, "comparison.json"), is_small_run(before) and is_small_run(after)
    return Download("comparison", after.project, options, name, is_small).response(request, is_attachment=False)


def comparison_file(progress: Progress, before_id: int, after_id: int, media_type: str) -> bytes:
    with reading_run(before_id) as before, reading_run(after_id) as after:
        found = {"before": before.pk, "after": after.pk, "inputs": list(_inputs(before, after))}
        progress(0.3)
        found |= {"indicators": list(_indicators(before, after)), "verdicts": _verdicts(before, after)}
        found |= {"model": {"before": before.model, "after": after.model}, "rests_on": _rests_on(before, after)}
    return bytes(JSONRenderer().render(found, media_type))


def _verdicts(before: Run, after: Run) -> list[dict[str, Any]]:
    return _differing(*(dict(run.requirements.values_list("code", "verdict")) for run in (before, after)))


def _rests_on(before: Run, after: Run) -> list[dict[str, Any]]:
    old, new = (
        {row.code: worded_outcome(row.outcome())["rests_on"] for row in run.requirements.iterator()}
        for run in (before, after)
    )
    return [change for change in _differing(old, new) if change["before"] or change["after"]]


def _differing(old: dict[str, Any], new: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {"code": code, "before": old.get(code), "after": new.get(code)}
        for code in new | old
        if old.get(code) != new.get(code)
    ]


def _inputs(before: Run, after: Run) -> Iterator[dict[str, Any]]:
    for change in changed_inputs(before, after):
        differences = Change(before=change.before, after=change.after).differences()
        fields = [{"field": name, "before": old, "after": new} for name, old, new in differences if name != "lines"]
        lines = changed_lines(*((side or {}).get("lines", ()) for side in (change.before, change.after)))
        fields += [{"field": f"lines.{number}", "before": old, "after": new} for number, old, new in lines]
        yield {"record": change.record, "code": change.code, "action": change.action, "fields": fields}


def _indicators(before: Run, after: Run) -> Iterator[dict[str, Any]]:
    for rows in batches(differing_subjects(before, after).iterator()):
        for moved in movements(before, list(rows)):
            for key in (indicator.key for indicator in moved.indicators):
                yield {
                    "subject": moved.row.code,
                    "indicator": key,
                    "before": moved.before.values.get(key),
                    "after": moved.after.values.get(key),
                }
