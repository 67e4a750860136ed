from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


@register.simple_tag(takes_context=True)
def say(context: Any, key: str, **values: object) -> SafeString:
    if "side" in values:  # A and B have their own letters in some scripts
        values["side"] = context["words"].text(f"side.{values['side']}")
    return context["words"].html(key, **values)


@register.simple_tag(takes_context=True)
def say_paragraphs(context: Any, key: str, **values: object) -> SafeString:
    paragraphs = context["words"].html(key, **values).strip().split("\n\n")
    return mark_safe("".join(f"<p>{paragraph}</p>" for paragraph in paragraphs))
