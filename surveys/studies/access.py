"""Who may do what with a study."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Literal, cast

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase

from surveys.studies.models import Study
from surveys.studies.records import Member

View = Callable[..., HttpResponseBase]
# view: summaries and results. analyse: people's answers, and runs. manage: the study itself, its team, and publishing.
Right = Literal["view", "analyse", "manage", "interview"]
RIGHTS: dict[str, set[Right]] = {
    Member.Role.OWNER: {"view", "analyse", "manage", "interview"},
    Member.Role.ANALYST: {"view", "analyse"},
    Member.Role.VIEWER: {"view"},
    Member.Role.INTERVIEWER: {"interview"},
}


def researcher(request: HttpRequest) -> User:
    """The user of a view that requires one."""
    return cast(User, request.user)


def studies_of(user: User, right: Right) -> QuerySet[Study]:
    return Study.objects.filter(
        members__user=user, members__role__in=[role for role, rights in RIGHTS.items() if right in rights]
    )


def study_for(user: User, slug: str, right: Right) -> Study:
    """Another team's study is not found; one's own, without the right, is forbidden."""
    if not (member := Member.objects.select_related("study").filter(user=user, study__slug=slug).first()):
        raise Http404("You are in no study of that name.")
    if right not in RIGHTS[member.role]:
        raise PermissionDenied(f"Your role in this study ({member.role}) doesn't allow that.")
    member.study.rights = RIGHTS[member.role]
    return member.study


def study_view(to_see: Right, to_change: Right | None = None) -> Callable[[View], View]:
    """Passes the view the study that the route names, once the user is known to have the right."""

    def guard(view: View) -> View:
        @login_required
        @wraps(view)
        def checked(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponseBase:
            right = to_see if request.method in {"GET", "HEAD"} else to_change or to_see
            return view(request, study_for(researcher(request), slug, right), **arguments)

        return checked

    return guard
