"""Making, revoking and accepting API tokens."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from estimation.api.models import Token, hashed
from surveys.studies.access import researcher


class BearerToken(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = Token.objects.select_related("user").filter(digest=hashed(key), user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed("This token is unknown or has been revoked. Make one on the Account page.")
        return token.user, token


class BearerTokenScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=100)


@login_required
@never_cache
def token_page(request: HttpRequest) -> HttpResponse:
    user = researcher(request)
    if revoked := request.POST.get("revoke"):
        Token.objects.filter(user=user, digest=revoked).delete()
        return redirect("account")
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        form, secret = TokenForm(), Token.issue(user=user, name=form.cleaned_data["name"])
    return render(
        request,
        "accounts/account.html",
        {"form": form, "secret": secret, "tokens": Token.objects.filter(user=user).order_by("pk")},
    )
