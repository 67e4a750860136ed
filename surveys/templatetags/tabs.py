from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

register = template.Library()


@register.simple_tag(takes_context=True)
def tab(context: Any, label: str, route: str, right: str, routes_under: str = "") -> str:
    """A link to a page of the study, for those with the right to see it."""
    study, here = context["study"], context["request"].resolver_match.url_name
    if right not in study.rights:
        return ""
    current = here == route or (routes_under and here.startswith(routes_under))
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>',
        reverse(route, args=[study.slug]),
        "page" if current else "false",
        label,
    )
