import re
from functools import cache
from pathlib import Path

from django import template
from django.contrib.staticfiles import finders

register = template.Library()


@register.simple_tag
@cache
def plotly_style_ids() -> list[str]:
    """plotly.js adds inline styles for maps, which our content security policy forbids, unless their ids are taken."""
    source = Path(str(finders.find("plotly/plotly.min.js"))).read_text("utf-8")
    return re.findall(r'getElementById\("([0-9a-f]{64})"\)', source)
