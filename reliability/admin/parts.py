from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from calculations.engine.field_data import DEFAULT_CONFIDENCE
from calculations.presentation.numbers import number_text
from calculations.presentation.tables.field_data import field_table
from calculations.services.field_data import adopt_rate, observed_parts, read_confidence
from components.access import visible
from components.admin.base import RecordAdmin, actor_of
from components.admin.pages import link_to, paged
from components.language import decimal_marked
from components.models import Part
from components.schema.problems import InputRefusedError
from components.services.parts import PartStore


@admin.register(Part)
class PartAdmin(RecordAdmin):
    store = PartStore()
    add_title = _("New part")
    change_form_template = "admin/part_form.html"
    list_display = ["code", "name", "catalogue_rate", "observed_rate", "source"]

    def get_urls(self) -> list[URLPattern]:
        return [
            path("<int:pk>/adopt/", self.admin_site.admin_view(self.adopt_view), name="part_adopt"),
            *super().get_urls(),
        ]

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        found = observed_parts(listing.result_list)
        for part in listing.result_list:
            part.observed = found.get(part.code)
        return listing

    @admin.display(description=_("failure rate λ, 1/h"))
    def catalogue_rate(self, part: Part) -> str:
        rate = 1 / part.mtbf if part.mtbf else part.failure_rate
        return "—" if rate is None else number_text(rate)

    @admin.display(description=_("observed bounds at 90 %, 1/h"))
    def observed_rate(self, part: Any) -> str:
        if not part.observed:
            return "—"
        bounds = f"{number_text(part.observed.lower)} … {number_text(part.observed.upper)}"
        warning = _("the rate is outside")
        return f"{bounds} ⚠ {warning}" if part.observed.outside_bounds else bounds

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if part := kwargs.get("obj"):
            try:
                confidence = read_confidence(request.GET.get("confidence"))
            except InputRefusedError as refusal:
                messages.error(request, str(refusal))
                confidence = DEFAULT_CONFIDENCE
            found = observed_parts([part], confidence)
            context |= {
                "observed": found.get(part.code),
                "observed_table": field_table(found),
                "confidence": decimal_marked(repr(confidence)),
            }
            context["uses"] = paged(request, "uses", visible(request.user, part.items.select_related("project")))
        return super().render_change_form(request, context, *args, **kwargs)

    @method_decorator(require_POST)
    def adopt_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        part = get_object_or_404(Part, pk=pk)
        if not self.has_change_permission(request, part):
            raise PermissionDenied
        try:
            confidence = read_confidence(request.POST.get("confidence"))
            adopt_rate(actor_of(request), part, upper_bound=request.POST.get("value") == "upper", confidence=confidence)
            messages.success(
                request, _("The rate is adopted. The results of projects that use the part are now stale.")
            )
        except InputRefusedError as refusal:
            messages.error(request, str(refusal))
        return redirect(link_to("components_part_change", pk))
