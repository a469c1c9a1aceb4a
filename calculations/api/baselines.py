"""A project's baselines."""

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.api.serializers import LEFT_OUT_HELP, codes_field
from calculations.models import Baseline
from calculations.services.baselines import approve
from components.access import Right
from components.api.base import CODE_PATTERN, InProject, actor_of
from components.api.errors import RefusalSerializer
from components.api.filters import refuse_unknown_options

LARGEST_ID = 2**62


class BaselineSerializer(serializers.Serializer[Baseline]):
    name = serializers.CharField()
    run = serializers.IntegerField(source="run_id", min_value=1, max_value=LARGEST_ID)
    comment = serializers.CharField(default="", allow_blank=True)
    approved_by = serializers.CharField(read_only=True)
    approved_at = serializers.DateTimeField(read_only=True)
    verdict = serializers.CharField(source="run.verdict", read_only=True, allow_blank=True)
    rests_on_count = serializers.IntegerField(source="run.rests_on_count", read_only=True, allow_null=True)
    model = serializers.CharField(source="run.model", read_only=True)
    input_hash = serializers.CharField(source="run.input_hash", read_only=True)
    left_out_studies = codes_field(LEFT_OUT_HELP, source="run.left_out_studies", read_only=True)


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
