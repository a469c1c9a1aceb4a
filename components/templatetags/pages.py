from django import template
from django.template import Context

from components.language import upper_first

register = template.Library()
register.filter(upper_first)


@register.simple_tag(takes_context=True)
def page_link(context: Context, name: str, number: int) -> str:
    """This page's address with one of its lists turned to another page."""
    query = context["request"].GET.copy()
    query[name] = number
    return f"?{query.urlencode()}"
