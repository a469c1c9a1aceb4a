"""Projects as files."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request

from calculations.schema.registry import SECTIONS
from components.api.base import FileView, InProject
from components.api.filters import read_options
from reliability.api.jobs import PREFER, JobSerializer
from reliability.exchange.downloads import project_download, template_response


class ExportOptionsSerializer(serializers.Serializer[Any]):
    format = serializers.ChoiceField(["json", "yaml", "xlsx", "csv", "xml"], default="json")
    section = serializers.ChoiceField(list(SECTIONS), default="items", help_text="What a CSV file is to hold.")


class ExportView(InProject, FileView):
    @extend_schema(
        parameters=[ExportOptionsSerializer, PREFER], responses={(200, "*/*"): OpenApiTypes.BINARY, 202: JobSerializer}
    )
    def get(self, request: Request, **_route: str) -> HttpResponse:
        """The project as a file."""
        options = read_options(request, ExportOptionsSerializer)
        return project_download(self.project, options["format"], options["section"]).response(request)


class TemplateView(FileView):
    permission_classes = [IsAuthenticated]

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """An empty workbook, with notes, to fill in and import."""
        return template_response()
