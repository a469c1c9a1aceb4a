"""What the routes of all kinds of record have in common."""

from functools import cached_property
from typing import Any, ClassVar

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.generics import GenericAPIView, get_object_or_404
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.permissions import SAFE_METHODS, IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from components.access import Right, require, visible_projects
from components.api.errors import RefusalSerializer
from components.api.filters import RecordFilter, refuse_unknown_options
from components.models import Change, Project, Record
from components.models.records import fingerprint
from components.registry import RecordType, Scope
from components.schema.unusual_rates import UNUSUAL_RATE
from components.services.editing import Actor
from components.services.store import Store

ID_PATTERN = "[0-9]{1,18}"
CODE_PATTERN = r"[^/\x00]+"
IN_PROJECT = rf"projects/(?P<project_code>{CODE_PATTERN})/"


def actor_of(request: Request) -> Actor:
    return Actor.of(request.user, Change.Channel.API)


@extend_schema(parameters=[OpenApiParameter("project_code", OpenApiTypes.STR, OpenApiParameter.PATH)])
class InProject(GenericAPIView[Any]):
    """For the routes under `projects/{code}/`."""

    permission_classes = [IsAuthenticated]
    right_to_change = Right.EDIT

    @cached_property
    def project(self) -> Project:
        return get_object_or_404(visible_projects(self.request.user), code=self.kwargs["project_code"])

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        project = self.project
        if request.method not in SAFE_METHODS:
            require(request.user, self.right_to_change, project)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return self.of_project(super().filter_queryset(queryset))

    def of_project(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(project=self.project)


class _OnlyJSON(DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class FileView(GenericAPIView[Any]):
    """The query chooses the format, so no Accept header is refused. Errors are JSON."""

    content_negotiation_class = _OnlyJSON


class RecordViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    store: ClassVar[Store[Any, Any]]
    filterset_class = RecordFilter
    lookup_value_regex = ID_PATTERN

    @classmethod
    def routes(cls, record_type: RecordType) -> tuple[str, type["RecordViewSet"], str]:
        """A router's prefix, view and name for this type, which must have exactly one view."""
        [view] = (view for view in cls.__subclasses__() if view.store.model.record_type is record_type)
        address = "projects" if record_type.scope is Scope.HEADING else record_type.section.replace("_", "-")
        return (
            (IN_PROJECT if record_type.scope is Scope.PROJECT else "") + address,
            view,
            record_type.name.replace("_", "-"),
        )

    def retrieve(self, request: Request, **_route: str) -> Response:
        return self._shown(self.get_object())

    def create(self, request: Request, **_route: str) -> Response:
        refuse_unknown_options(request, ())
        project = self.project if isinstance(self, InProject) else None
        return self._saved(self.store.create(actor_of(request), self._body(), project), status.HTTP_201_CREATED)

    def update(self, request: Request, **_route: str) -> Response:
        return self._updated(partial=False)

    def partial_update(self, request: Request, **_route: str) -> Response:
        return self._updated(partial=True)

    @extend_schema(responses={204: None, 409: RefusalSerializer})
    def destroy(self, request: Request, **_route: str) -> Response:
        self.store.delete(actor_of(request), [self.get_object()], seen=self._seen())
        return Response(status=status.HTTP_204_NO_CONTENT)

    def _updated(self, *, partial: bool) -> Response:
        record = self.get_object()
        return self._saved(
            self.store.update(actor_of(self.request), record, self._body(), partial=partial, seen=self._seen())
        )

    def _body(self) -> Any:
        """Without the read-only fields, so that what was read can be sent back."""
        body = self.request.data
        if not isinstance(body, dict):
            return body
        read_only = {name for name, field in self.get_serializer().fields.items() if field.read_only}  # type: ignore[attr-defined]
        return {name: value for name, value in body.items() if name not in read_only and name != "warnings"}

    def _seen(self) -> str | None:
        tag = self.request.headers.get("If-Match", "*").strip()
        return None if tag == "*" else tag.removeprefix("W/").strip('"')

    def _saved(self, record: Record, code: int = status.HTTP_200_OK) -> Response:
        response = self._shown(record, code)
        if doubt := record.unusual_rate():
            response.data["warnings"] = [{"id": UNUSUAL_RATE, "subject": record.code, "message": str(doubt)}]
        return response

    def _shown(self, record: Record, code: int = status.HTTP_200_OK) -> Response:
        return Response(
            self.get_serializer(record).data, code, headers={"ETag": f'"{fingerprint(record.to_document())}"'}
        )
