"""A board's predicted rate, with every factor of every line."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request

from components.api.errors import RefusalSerializer
from components.api.permissions import CatalogueRights
from components.models import Part
from reliability.api.jobs import PREFER, JobSerializer
from reliability.exchange.predictions import CONDITIONS, has_prediction, prediction_download, read_conditions


class ConditionsSerializer(serializers.Serializer[Any]):
    environment = serializers.CharField(required=False, help_text="GB … CL. Without it, a style gives no rate.")
    temperature = serializers.CharField(required=False, help_text="Ambient, in °C; the handbook's if left out.")


class PredictionSerializer(serializers.Serializer[Any]):
    part = serializers.CharField()
    environment = serializers.CharField(allow_null=True)
    temperature = serializers.FloatField(allow_null=True)
    predicted_rate = serializers.FloatField(allow_null=True, help_text="Per hour; null if a line has no rate.")
    stated_rate = serializers.FloatField(allow_null=True, help_text="The part's own, which is used instead.")
    line_count = serializers.IntegerField()
    inner_boards = serializers.ListField(child=serializers.CharField())
    uses_handbook = serializers.BooleanField()
    heaviest = serializers.ListField(
        child=serializers.DictField(), help_text="{line, label, title, quantity, rate, share}"
    )
    without_rate = serializers.DictField(help_text="{count, lines}")
    unconfirmed = serializers.DictField(help_text="{count, lines}")
    flagged = serializers.DictField(help_text="{count, lines}")
    lines = serializers.ListField(child=serializers.DictField())
    by_temperature = serializers.ListField(child=serializers.DictField(), help_text="{temperature, rate}")
    by_environment = serializers.ListField(child=serializers.DictField(), help_text="{environment, rate}")


class PredictionView(GenericAPIView[Part]):
    queryset = Part.objects.all()
    permission_classes = [CatalogueRights]
    own_options = CONDITIONS

    @extend_schema(
        parameters=[ConditionsSerializer, PREFER],
        responses={200: PredictionSerializer, 202: JobSerializer, 400: RefusalSerializer},
    )
    def get(self, request: Request, **_route: str) -> HttpResponse:
        """The rate that the part's lines, or its style, give in an environment and at a temperature."""
        part = self.get_object()
        if not has_prediction(part):
            raise exceptions.NotFound(_("The part has neither lines nor a handbook style."))
        download = prediction_download(part, read_conditions(request.query_params.dict()))
        return download.response(request, is_attachment=False)
