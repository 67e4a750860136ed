"""One file that holds the whole database as it stood at one moment, and that either kind of database can load.

It is a zip: `manifest.json`, and for each table a file with a row of JSON on each line. The manifest names the
migrations that it was made at, so a later version restores it at those, and then migrates.
"""

import base64
import itertools
import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.crypto import salted_hmac

from surveys.errors import InputError

_FORMAT = 1
# Django makes the first four afresh, and nothing here uses them. The others are sign-ins and rate limits.
_LEFT_OUT = {
    *("django_content_type", "auth_permission", "auth_group_permissions", "auth_user_user_permissions"),
    *("django_session", "surveys_tally"),
}


def _tables(executor: MigrationExecutor, migrations: list[tuple[str, str]]) -> dict[str, type[models.Model]]:
    """The models as they were at those migrations."""
    found = executor.loader.project_state(migrations).apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if model._meta.db_table not in _LEFT_OUT}


def _secret_mark() -> str:
    return salted_hmac("backup", "").hexdigest()[:12]


@contextmanager
def _one_moment() -> Iterator[None]:
    """A read that sees no later write, and holds up none. On SQLite, `atomic` would take the lock for writing."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def _as_json(value: Any) -> str:
    """As the field's `to_python` reads it back."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else str(value)


def _batch(model: type[models.Model]) -> int:
    return 5 if any(isinstance(field, models.BinaryField) for field in model._meta.fields) else 500


def write_backup(path: Path) -> int:
    """Returns the number of rows. The file appears only once it is whole."""
    executor = MigrationExecutor(connection)
    if not (applied := sorted(executor.loader.applied_migrations)):
        raise InputError("There is no database to back up here. Check --data-dir or DATABASE_URL.")
    if path.exists():
        raise InputError(f"{path} exists already. Name a new file.")
    draft, tables = path.with_name(f"{path.name}.partial"), {}
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive, _one_moment():
                for name, model in _tables(executor, applied).items():
                    columns, count = [field.attname for field in model._meta.fields], 0
                    with archive.open(f"{name}.jsonl", "w", force_zip64=True) as member:
                        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(_batch(model)):
                            member.write(json.dumps(row, default=_as_json).encode() + b"\n")
                            count += 1
                    tables[name] = {"columns": columns, "rows": count}
                manifest = {"format": _FORMAT, "migrations": applied, "tables": tables, "secret": _secret_mark()}
                archive.writestr("manifest.json", json.dumps(manifest, indent=1))
            file.flush()
            os.fsync(file.fileno())
        draft.rename(path)
    except OSError as error:
        raise InputError(f"Can't write {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
    return sum(table["rows"] for table in tables.values())  # type: ignore[misc]


def restore_backup(path: Path) -> list[str]:
    """All or nothing. Returns what there is to tell."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            _restore(archive, manifest)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Can't read {path}: {error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise InputError(f"{path} is not a whole backup ({type(error).__name__}). Nothing was restored.") from None
    call_command("migrate", verbosity=0, interactive=False)
    told = [f"Restored {sum(table['rows'] for table in manifest['tables'].values()):,} rows."]
    if manifest["secret"] != _secret_mark():
        where = "SECRET_KEY" if os.environ.get("SECRET_KEY") else settings.DATA_DIR / "secret-key"
        told.append(
            f"The secret in {where} is not the old site's. All works, but data hashes of studies with panel ids will "
            "change."
        )
    return told


def _restore(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
    executor, migrations = MigrationExecutor(connection), [(app, name) for app, name in manifest["migrations"]]
    if manifest["format"] > _FORMAT or not set(migrations) <= set(executor.loader.graph.nodes):
        raise InputError("This backup is from a later version of valuation-site. Upgrade, then restore it.")
    applied = list(executor.loader.applied_migrations)
    users = _tables(executor, applied).get("auth_user") if applied else None
    if (users and users._base_manager.exists()) or set(applied) - set(migrations):
        raise InputError(
            "This database is in use. Restore into a new data directory or an empty database, before serving it."
        )
    executor.migrate(list(dict(sorted(migrations)).items()))  # each app's last, as they are numbered
    tables = _tables(executor, migrations)
    with transaction.atomic(), connection.cursor() as cursor:  # references are checked when it ends
        for name, about in manifest["tables"].items():
            model, quote = tables[name], connection.ops.quote_name
            fields: list[Any] = [model._meta.get_field(column) for column in about["columns"]]
            cursor.execute(f"DELETE FROM {quote(name)}")  # the shipped tariffs, if it was migrated before
            insert = (
                f"INSERT INTO {quote(name)} ({', '.join(quote(f.column) for f in fields)}) VALUES "
                f"({', '.join(['%s'] * len(fields))})"
            )
            with archive.open(f"{name}.jsonl") as member:
                while lines := list(itertools.islice(member, _batch(model))):
                    cursor.executemany(insert, [list(map(_prepared, fields, json.loads(line))) for line in lines])
            if model._base_manager.count() != about["rows"]:
                raise ValueError(name)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _prepared(field: Any, value: Any) -> Any:
    """Straight into SQL, since the ORM would stamp each row with the time of the restore."""
    return field.get_db_prep_save(field.to_python(value), connection)
