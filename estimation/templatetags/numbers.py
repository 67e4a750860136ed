from django import template

register = template.Library()


@register.filter
def decimals(number: object, places: int = 3) -> str:
    """With a true minus sign, and none on a value that rounds to zero."""
    if not isinstance(number, int | float):
        return "–"
    return f"{number:z,.{places}f}".replace("-", "−")


@register.filter
def as_flags(options: dict[str, object]) -> str:
    """The options that were set, as `valuation fit` takes them."""
    words = []
    for name, value in sorted(options.items()):
        if value is not None and value is not False and value != []:
            text = ",".join(value) if isinstance(value, list) else str(value)
            words += ["--" + name.replace("_", "-"), *([] if value is True else ["FILE" if "\n" in text else text])]
    return " ".join(words)
