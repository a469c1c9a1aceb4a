"""Baselines, and the comparison of two runs."""

from collections.abc import Iterator
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.views import OfRuns, with_results
from calculations.models import Baseline, Run
from calculations.runs.comparison import changed_inputs, differing_subjects, movements
from calculations.services.baselines import approve
from components.access import Right
from components.api.base import CODE_PATTERN, InProject, actor_of
from components.api.errors import RefusalSerializer
from components.api.filters import read_options, refuse_unknown_options
from components.models import Change
from components.services.bulk import batches

_LARGEST_ID = 2**62


class BaselineSerializer(serializers.Serializer[Baseline]):
    name = serializers.CharField()
    run = serializers.IntegerField(source="run_id", min_value=1, max_value=_LARGEST_ID)
    comment = serializers.CharField(default="", allow_blank=True)
    approved_by = serializers.CharField(read_only=True)
    approved_at = serializers.DateTimeField(read_only=True)
    verdict = serializers.CharField(source="run.verdict", read_only=True, allow_blank=True)
    input_hash = serializers.CharField(source="run.input_hash", read_only=True)


class BaselineViewSet(InProject, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Baseline]):
    """A project's approved runs, by name. They can be neither changed nor deleted."""

    right_to_change = Right.APPROVE
    queryset = Baseline.objects.select_related("run")
    serializer_class = BaselineSerializer
    lookup_field = "name"
    lookup_value_regex = CODE_PATTERN

    @extend_schema(responses={201: BaselineSerializer, 400: RefusalSerializer})
    def create(self, request: Request, **_route: str) -> Response:
        """Name and approve a run."""
        refuse_unknown_options(request, ())
        given = self.get_serializer(data=request.data)
        given.is_valid(raise_exception=True)
        fields = given.validated_data
        run = get_object_or_404(self.project.runs.all(), pk=fields["run_id"])
        baseline = approve(actor_of(request), run, fields["name"], fields["comment"])
        return Response(self.get_serializer(baseline).data, status.HTTP_201_CREATED)


class ComparisonOptionsSerializer(serializers.Serializer[Any]):
    before = serializers.IntegerField(
        min_value=1, max_value=_LARGEST_ID, help_text="The id of the run to compare with."
    )


class ComparisonSerializer(serializers.Serializer[Any]):
    before = serializers.IntegerField()
    after = serializers.IntegerField()
    inputs = serializers.ListField(
        child=serializers.DictField(), help_text="{record, code, action, fields: [{field, before, after}]}"
    )
    indicators = serializers.ListField(child=serializers.DictField(), help_text="{subject, indicator, before, after}")
    verdicts = serializers.ListField(child=serializers.DictField(), help_text="{code, before, after}")


class ComparisonView(OfRuns):
    own_options = ("before",)

    @extend_schema(
        parameters=[ComparisonOptionsSerializer], responses={200: ComparisonSerializer, 409: RefusalSerializer}
    )
    def get(self, request: Request, **_route: str) -> Response:
        """Which inputs changed, which indicators moved and which verdicts turned, from another run to this one."""
        after, other = with_results(self.get_object()), read_options(request, ComparisonOptionsSerializer)["before"]
        before = with_results(get_object_or_404(self.get_queryset(), pk=other))
        old, new = (dict(run.requirements.values_list("code", "verdict")) for run in (before, after))
        verdicts = [
            {"code": code, "before": old.get(code), "after": new.get(code)}
            for code in new | old
            if old.get(code) != new.get(code)
        ]
        found = {
            "inputs": list(_inputs(before, after)),
            "indicators": list(_indicators(before, after)),
            "verdicts": verdicts,
        }
        return Response({"before": before.pk, "after": after.pk, **found})


def _inputs(before: Run, after: Run) -> Iterator[dict[str, Any]]:
    for change in changed_inputs(before, after):
        differences = Change(before=change.before, after=change.after).differences()
        fields = [{"field": name, "before": old, "after": new} for name, old, new in differences]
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
