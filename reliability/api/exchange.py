"""Whole projects in and out."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.services.snapshots import stored_document
from components.api.base import InProject, actor_of
from components.api.errors import ProblemSerializer, RefusalSerializer
from components.api.filters import refuse_unknown_options
from reliability.exchange.access import require_export_rights, require_import_rights
from reliability.exchange.importing import import_project


class ImportOptionsSerializer(serializers.Serializer[Any]):
    project = serializers.CharField(required=False, help_text="Import into this project, whatever the file says.")
    dry_run = serializers.BooleanField(default=False, help_text="Check and report, but write nothing.")
    update_parts = serializers.BooleanField(default=False, help_text="Allow changes to parts that other projects use.")


class ImportReportSerializer(serializers.Serializer[Any]):
    project = serializers.CharField()
    dry_run = serializers.BooleanField()
    counts = serializers.DictField(child=serializers.DictField(child=serializers.IntegerField()))
    incomplete = ProblemSerializer(many=True, help_text="What the project still lacks to be calculated.")


class ImportViewSet(viewsets.ViewSet):
    permission_classes = [IsAuthenticated]

    @extend_schema(
        parameters=[ImportOptionsSerializer],
        request=OpenApiTypes.OBJECT,
        responses={200: ImportReportSerializer, 400: RefusalSerializer},
    )
    def create(self, request: Request) -> Response:
        """Create or update a project from a project file, all or nothing."""
        require_import_rights(request.user)
        # A bare ?dry_run means yes.
        options = ImportOptionsSerializer(
            data={name: value or ("" if name == "project" else "true") for name, value in request.query_params.items()}
        )
        refuse_unknown_options(request, options.fields)
        options.is_valid(raise_exception=True)
        chosen = dict(options.validated_data)
        report = import_project(actor_of(request), request.data, code=chosen.pop("project", None), **chosen)
        counts = {section: report.tally(section) for section in report.read}
        body = {"project": report.code, "dry_run": report.dry_run, "counts": counts, "incomplete": report.incomplete}
        return Response(ImportReportSerializer(body).data)


class ExportView(InProject):
    permission_classes = [IsAuthenticated]

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, **_route: str) -> Response:
        """The project as a project file."""
        require_export_rights(request.user)
        return Response(stored_document(self.project))
