from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from components.access import Right
from components.api.base import CODE_PATTERN, InProject, actor_of
from components.api.errors import RefusalSerializer
from components.models import Member
from components.schema.members import ROLES
from components.services.members import remove_member, set_role


class MemberSerializer(serializers.Serializer[Any]):
    user = serializers.CharField(read_only=True, source="user.username")
    role = serializers.ChoiceField(list(ROLES))


_BY_NAME = [OpenApiParameter("username", str, OpenApiParameter.PATH)]


class MemberViewSet(InProject, mixins.ListModelMixin, viewsets.GenericViewSet[Member]):
    """Who works on a project. Owners change this."""

    queryset = Member.objects.select_related("user")
    serializer_class = MemberSerializer
    right_to_change = Right.MANAGE
    lookup_field = "user__username"
    lookup_url_kwarg = "username"
    lookup_value_regex = CODE_PATTERN

    @extend_schema(parameters=_BY_NAME, responses={200: MemberSerializer, 400: RefusalSerializer})
    def update(self, request: Request, username: str, **_route: str) -> Response:
        """Give the user this role."""
        given = self.get_serializer(data=request.data)
        given.is_valid(raise_exception=True)
        return Response(
            self.get_serializer(set_role(actor_of(request), self.project, username, given.validated_data["role"])).data
        )

    @extend_schema(parameters=_BY_NAME)
    def destroy(self, request: Request, **_route: str) -> Response:
        remove_member(actor_of(request), self.project, self.get_object().user.username)
        return Response(status=status.HTTP_204_NO_CONTENT)
