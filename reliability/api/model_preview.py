"""What switching a project's calculation model would move. A PATCH of the project's `model` then applies it."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, status
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.views import WrongStatus, with_results
from calculations.models import Trial
from calculations.models.runs import JobStatus
from calculations.runs.trials import drop_trial, try_other_model
from components.access import Right, require
from components.api.base import InProject
from components.api.errors import RefusalSerializer
from components.api.filters import refuse_unknown_options
from reliability.api.jobs import PREFER, JobSerializer
from reliability.api.whole_runs import ComparisonSerializer, comparison_response


class ModelPreviewSerializer(serializers.Serializer[Any]):
    model = serializers.CharField(help_text="The model that is tried.")
    status = serializers.ChoiceField(JobStatus.choices)
    progress = serializers.FloatField(help_text="From 0 to 1.")
    stale = serializers.BooleanField(help_text="Whether the project has changed since; then ask for it again.")
    error = serializers.CharField(allow_null=True, help_text="Why it failed.")
    comparison = serializers.CharField(help_text="The address of what moves, once it has succeeded.")


class _OfPreview(InProject):
    def trial(self) -> Trial:
        """The user's own. It is not found once either of its runs has been deleted."""
        require(self.request.user, Right.EDIT, self.project)
        refuse_unknown_options(self.request, ())
        whole = self.project.trials.filter(before__isnull=False, after__isnull=False)
        return get_object_or_404(whole, user=self.request.user.pk, switches_model=True)


class ModelPreviewView(_OfPreview):
    serializer_class = ModelPreviewSerializer

    @extend_schema(request=None, responses={202: ModelPreviewSerializer, 400: RefusalSerializer})
    def post(self, request: Request, **_route: str) -> Response:
        """Calculate the project by its other model, without changing it. Only you see the outcome."""
        refuse_unknown_options(request, ())
        if request.data:
            raise exceptions.ParseError(
                _("A preview takes no fields; it tries the model that the project does not have.")
            )
        try_other_model(self.project, request.user)
        return Response(self._state(), status.HTTP_202_ACCEPTED, headers={"Location": request.path})

    def get(self, request: Request, **_route: str) -> Response:
        """How far your preview has got."""
        return Response(self._state())

    def delete(self, request: Request, **_route: str) -> Response:
        """Drop your preview."""
        drop_trial(self.trial())
        return Response(status=status.HTTP_204_NO_CONTENT)

    def _state(self) -> dict[str, Any]:
        trial = self.trial()
        assert trial.after
        run = trial.unfinished or trial.after
        return {
            "model": trial.after.model,
            **{name: getattr(run, name) for name in ("status", "progress", "error")},
            "stale": not trial.is_current,
            "comparison": reverse("api:model-preview-moves", args=[self.project.code]),
        }


class ModelComparisonView(_OfPreview):
    @extend_schema(
        parameters=[PREFER], responses={200: ComparisonSerializer, 202: JobSerializer, 409: RefusalSerializer}
    )
    def get(self, request: Request, **_route: str) -> HttpResponse:
        """Which indicators would move and which verdicts would turn."""
        trial = self.trial()
        if not (trial.before and trial.after and trial.is_current):
            raise WrongStatus(_("The project has changed since this was tried. Calculate the trial again."))
        return comparison_response(request, with_results(trial.before), with_results(trial.after))
