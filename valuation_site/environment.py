"""Reading settings from the environment. A wrong one stops start-up, with a hint."""

import os
import re
import secrets
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured


def data_dir() -> Path:
    path = Path(os.environ.get("VALUATION_DATA_DIR") or "valuation-data").expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Can't use {path} as the data directory: {error.strerror}. Name another with --data-dir."
        ) from None
    return path


def url(name: str, *schemes: str, example: str, bare: bool = False) -> str:
    """The message doesn't repeat the value, which may hold a password."""
    if not (text := os.environ.get(name, "").strip()):
        return ""
    try:
        parts = urlsplit(text)
        sound = parts.scheme in schemes and parts.port != 0 and (parts.hostname or name == "DATABASE_URL")
    except ValueError:
        sound = False
    if not sound or (bare and (parts.path.strip("/") or parts.query or parts.fragment)):
        hint = "It can't have a path." if bare else "Write any @ : / # or ? in a password as %40, %3A, %2F, %23 or %3F."
        raise ImproperlyConfigured(f"{name} should look like {example}. {hint}")
    return text.rstrip("/") if bare else text


def number(name: str, default: float, least: float) -> float:
    if not (text := os.environ.get(name, "").strip()):
        return default
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) or float(text) < least:
        raise ImproperlyConfigured(f"{name} should be a number, {least:g} or more, and not {text!r}.")
    return float(text)


def secret_key(folder: Path) -> str:
    """Servers that share a database must share the secret, so there it can't be one that each made for itself."""
    key, hint = (
        os.environ.get("SECRET_KEY", ""),
        "Make one with: python3 -c 'import secrets; print(secrets.token_urlsafe(48))'",
    )
    if key and os.environ.get("SITE_URL") and (len(key) < 50 or len(set(key)) < 5):
        raise ImproperlyConfigured(f"SECRET_KEY is too easy to guess: it needs 50 characters or more. {hint}")
    if not key and os.environ.get("DATABASE_URL") and os.environ.get("SITE_URL"):
        raise ImproperlyConfigured(
            f"With DATABASE_URL and SITE_URL, set SECRET_KEY too, the same on every machine. {hint}"
        )
    return key or kept_secret(folder / "secret-key")


def kept_secret(path: Path, length: int = 48) -> str:
    """The secret in `path`, made on first use. Processes that start together agree on it."""
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=path.parent)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(length))
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        finally:
            Path(draft).unlink()
    return path.read_text().strip()
