from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.generics import GenericAPIView, get_object_or_404
from rest_framework.permissions import SAFE_METHODS, IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api import filters, serializers
from calculations.models import Requirement, RequirementResult, Run, RunWarning, Study, SubjectResult
from calculations.models.runs import JobStatus
from calculations.runs.requests import cancel_run, request_run
from calculations.services.baselines import delete_run
from calculations.services.requirements import RequirementStore
from calculations.services.studies import StudyStore
from components.access import Right, require, visible
from components.api.base import ID_PATTERN, InProject, RecordViewSet, actor_of
from components.api.errors import RefusalSerializer
from components.api.filters import read_options
from components.schema.choices import KINDS


class WrongStatus(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT


def with_results(run: Run) -> Run:
    if run.status != JobStatus.SUCCEEDED:
        raise WrongStatus(_("The run has no results; its status is: %s.") % (run.error or run.status))
    return run


class RequirementViewSet(InProject, RecordViewSet):
    """Limits on the indicators of a project's items and studies."""

    store = RequirementStore()
    queryset = Requirement.objects.all()
    serializer_class = serializers.RequirementSerializer
    filterset_class = filters.RequirementFilter


class StudyViewSet(InProject, RecordViewSet):
    """A project's safety and testability studies."""

    store = StudyStore()
    queryset = Study.objects.all()
    serializer_class = serializers.StudySerializer
    filterset_class = filters.StudyFilter


class OfRuns(GenericAPIView[Run]):
    queryset = Run.objects.select_related("project", "baseline")
    permission_classes = [IsAuthenticated]

    def get_queryset(self) -> QuerySet[Run]:
        return visible(self.request.user, super().get_queryset())

    def check_object_permissions(self, request: Request, obj: Run) -> None:
        if request.method not in SAFE_METHODS:
            require(request.user, Right.EDIT, obj.project)


class _Runs(OfRuns, mixins.ListModelMixin, viewsets.GenericViewSet[Run]):
    serializer_class = serializers.RunSerializer
    filterset_class = filters.RunFilter
    lookup_value_regex = ID_PATTERN


class ProjectRunViewSet(InProject, _Runs):
    """A project's runs, newest first."""

    @extend_schema(
        request=None,
        parameters=[serializers.RunOptionsSerializer],
        responses={202: serializers.RunSerializer, 400: RefusalSerializer},
    )
    def create(self, request: Request, **_route: str) -> Response:
        """Queue a calculation of the project as it is now."""
        options = read_options(request, serializers.RunOptionsSerializer)
        if request.data:
            raise exceptions.ParseError(_("A run takes no fields; it calculates the project as it is stored."))
        run = request_run(
            self.project, request.user.get_username(), studies=options["study"], all_studies=options["all_studies"]
        )
        headers = {"Location": reverse("api:run-detail", args=[run.pk])}
        return Response(self.get_serializer(run).data, status.HTTP_202_ACCEPTED, headers=headers)


class RunViewSet(mixins.RetrieveModelMixin, _Runs):
    """Runs of all your projects, newest first."""

    @extend_schema(responses={204: None, 409: RefusalSerializer})
    def destroy(self, request: Request, **_route: str) -> Response:
        """Delete a run that is not a baseline."""
        delete_run(actor_of(request), self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None, responses={200: serializers.RunSerializer, 409: RefusalSerializer})
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, **_route: str) -> Response:
        """Stop a run that is queued or running."""
        if not cancel_run(self.get_object().pk):
            raise WrongStatus(_("The run has ended already."))
        return Response(self.get_serializer(self.get_object()).data)


@extend_schema(parameters=[OpenApiParameter("run_id", OpenApiTypes.INT, OpenApiParameter.PATH)])
class _ResultRows(mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    permission_classes = [IsAuthenticated]

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        run = with_results(get_object_or_404(visible(self.request.user, Run.objects.all()), pk=self.kwargs["run_id"]))
        return super().filter_queryset(queryset.filter(run=run))


class _SubjectRows(_ResultRows):
    serializer_class = serializers.SubjectResultSerializer
    filterset_class = filters.SubjectResultFilter


class _AllItems:
    """Their positions run from 0 with no gap, so neither counting nor paging need pass over rows."""

    def __init__(self, rows: QuerySet[SubjectResult]) -> None:
        self._rows = rows

    def __len__(self) -> int:
        last = self._rows.values_list("position", flat=True).last()
        return 0 if last is None else last + 1

    def __getitem__(self, page: slice) -> QuerySet[SubjectResult]:
        return self._rows.filter(position__gte=page.start, position__lt=page.stop)


class ItemResultViewSet(_SubjectRows):
    """The figures of a run's items, in tree order."""

    queryset = SubjectResult.objects.filter(kind__in=KINDS).defer("inputs")

    def paginate_queryset(self, queryset: Any) -> Any:
        is_filtered = self.request.query_params.keys() - {"page", "page_size"}
        return super().paginate_queryset(queryset if is_filtered else _AllItems(queryset))  # type: ignore[arg-type]


class StudyResultViewSet(_SubjectRows):
    """The figures of a run's studies; `kind` is the method."""

    queryset = SubjectResult.objects.exclude(kind__in=KINDS)


class RequirementResultViewSet(_ResultRows):
    """The verdicts of a run."""

    queryset = RequirementResult.objects.all()
    serializer_class = serializers.RequirementResultSerializer
    filterset_class = filters.RequirementResultFilter


class WarningViewSet(_ResultRows):
    """The warnings of a run."""

    queryset = RunWarning.objects.all()
    serializer_class = serializers.WarningSerializer
    filterset_class = filters.WarningFilter
