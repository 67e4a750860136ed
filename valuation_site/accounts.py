"""Researchers' accounts."""

import secrets

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from surveys.errors import InputError

FIRST_USER = "researcher"


def issue_password(username: str, password: str | None = None) -> str:
    """Gives the user a new password, making the account where there is none."""
    user = User.objects.filter(username=username).first() or User(username=username)
    password = password or secrets.token_urlsafe(12)
    user.set_password(password)
    user.is_active = True
    try:
        user.full_clean()
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from None
    user.save()
    return password


def disable(username: str) -> None:
    if not User.objects.filter(username=username).update(is_active=False):
        raise InputError(f"There is no user called {username}.")


def first_password() -> str | None:
    return None if User.objects.exists() else issue_password(FIRST_USER)
