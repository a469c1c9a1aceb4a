from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.generic import RedirectView
from django.views.i18n import set_language

from reliability.operation.health import health

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("language/", login_not_required(set_language), name="set_language"),
    path("health/", health, name="health"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("reliability.api.urls")),
]
handler500 = "reliability.error_views.server_error"
