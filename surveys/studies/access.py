"""Who may see a study."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from surveys.studies.models import Study

View = Callable[..., HttpResponseBase]


def researcher(request: HttpRequest) -> User:
    """The user of a view that requires one."""
    return cast(User, request.user)


def studies_of(user: User) -> QuerySet[Study]:
    return Study.objects.filter(owner=user)


def study_view(view: View) -> View:
    """Passes the view the study that the route names. Another team's study is not found."""

    @login_required
    @wraps(view)
    def checked(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponseBase:
        return view(request, get_object_or_404(studies_of(researcher(request)), slug=slug), **arguments)

    return checked
