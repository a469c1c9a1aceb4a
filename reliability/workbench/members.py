"""Who works on a project, and in what role."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from components.access import Right, may
from components.admin.base import actor_of
from components.admin.pages import link_to, page, paged
from components.models import Project
from components.schema.members import ROLES
from components.schema.problems import InputRefusedError
from components.services.members import remove_member, set_role
from reliability.workbench.base import project_page


@project_page(Right.VIEW)
def members(request: HttpRequest, project: Project) -> HttpResponse:
    listed = paged(request, "page", project.members.select_related("user").order_by("user__username"))
    rows = [(member.user, member.role, ROLES[member.role]) for member in listed]
    may_manage = may(request.user, Right.MANAGE, project)
    return page(
        request,
        "workbench/members.html",
        _("Members"),
        project=project,
        tab="members",
        listed=listed,
        rows=rows,
        roles=ROLES,
        may_manage=may_manage,
    )


@require_POST
@project_page(Right.MANAGE)
def change_member(request: HttpRequest, project: Project) -> HttpResponse:
    name = request.POST.get("user", "").replace("\0", "")
    try:
        if "remove" in request.POST:
            remove_member(actor_of(request), project, name)
        else:
            messages.success(
                request, _("Saved: %s") % set_role(actor_of(request), project, name, request.POST.get("role")).user
            )
    except InputRefusedError as refusal:
        for problem in refusal.problems:
            messages.error(request, f"{name}: {problem.message}")
    return redirect(link_to("members", project.pk) if may(request.user, Right.VIEW, project) else link_to("index"))
