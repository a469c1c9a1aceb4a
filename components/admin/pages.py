"""A page of the project's own inside the admin's frame."""

from typing import Any

from django.contrib import admin
from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django.template.response import TemplateResponse

ROWS_ON_A_PAGE = 100


def page(request: HttpRequest, template: str, title: Any, **context: Any) -> TemplateResponse:
    return TemplateResponse(request, template, admin.site.each_context(request) | {"title": title, **context})


def paged(request: HttpRequest, name: str, rows: Any, size: int = ROWS_ON_A_PAGE) -> Page[Any]:
    """The page of `rows` that the query's `name` asks for."""
    return Paginator(rows, size).get_page(request.GET.get(name))
