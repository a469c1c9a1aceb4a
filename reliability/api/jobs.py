"""The jobs of files that were asked for with `Prefer: respond-async`."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.views import WrongStatus
from calculations.jobs.queue import cancel_job
from calculations.jobs.waiting import wait_for_job
from calculations.models import Job
from calculations.models.runs import JobStatus
from components.access import visible
from components.api.base import ID_PATTERN, FileView
from components.api.errors import ProblemSerializer, RefusalSerializer
from reliability.exchange.downloads import attachment, download_jobs, job_to_json

PREFER = OpenApiParameter(
    "Prefer", str, OpenApiParameter.HEADER, description="`respond-async` answers 202 at once, and leaves it to a job."
)


class JobSerializer(serializers.Serializer[Job]):
    id = serializers.IntegerField()
    kind = serializers.CharField(help_text="document, export, table, results or comparison")
    name = serializers.CharField(help_text="Of the file.")
    status = serializers.ChoiceField(JobStatus.choices)
    progress = serializers.FloatField(help_text="From 0 to 1.")
    file = serializers.CharField(help_text="The file's address.")
    problems = ProblemSerializer(many=True, help_text="Why there is no file.")

    def to_representation(self, instance: Job) -> dict[str, Any]:
        return job_to_json(instance)


class JobViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, FileView, viewsets.GenericViewSet[Job]):
    """Your own files that are being made, or were made within a day."""

    permission_classes = [IsAuthenticated]
    queryset = Job.objects.none()
    serializer_class = JobSerializer
    lookup_value_regex = ID_PATTERN

    def get_queryset(self) -> QuerySet[Job]:
        """One who has lost their role in a project loses its files too."""
        own = download_jobs(self.request.user)
        return visible(self.request.user, own) | own.filter(project=None)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY, 400: RefusalSerializer, 409: RefusalSerializer})
    @action(detail=True)
    def file(self, request: Request, **_route: str) -> HttpResponse:
        """The file. If it is not made yet, this waits for it, whether or not a worker is running."""
        job = wait_for_job(self.get_object())
        if job.status == JobStatus.CANCELLED:
            raise WrongStatus(_("The job was cancelled."))
        if job.error:
            raise job.error
        return attachment(job.file_name, bytes(job.file))

    @extend_schema(request=None, responses={200: JobSerializer, 409: RefusalSerializer})
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, **_route: str) -> Response:
        """Stop a job that is queued or running."""
        if not cancel_job(self.get_object().pk):
            raise WrongStatus(_("The job has ended already."))
        return Response(self.get_serializer(self.get_object()).data)
