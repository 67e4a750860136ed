"""The data directory, and the secret kept in it."""

import os
import secrets
import tempfile
from pathlib import Path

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
