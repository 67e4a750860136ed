"""A backup can hold every kind of column. The whole of it, with real processes, is in tests/system."""

import json
from datetime import UTC, datetime
from uuid import uuid4

from django.apps import apps
from django.db import connection, models

from valuation_site.backups import _as_json, _prepared

SAMPLES = {
    models.BinaryField: b"\0\xff",
    models.BooleanField: True,
    models.DateTimeField: datetime(2026, 1, 2, 3, 4, 5, 678901, UTC),
    models.FloatField: 0.1,
    models.GenericIPAddressField: "::1",
    models.IntegerField: 7,
    models.JSONField: {"é": [None]},
    models.UUIDField: uuid4(),
    (models.CharField, models.TextField): "007 عربي",
}


def test_every_column_survives(db):
    for field in (field for model in apps.get_models() for field in model._meta.fields if not field.is_relation):
        (value,) = (value for kind, value in SAMPLES.items() if isinstance(field, kind))  # a new kind needs a sample
        restored = _prepared(field, json.loads(json.dumps(value, default=_as_json)))
        assert repr(restored) == repr(field.get_db_prep_save(value, connection)) or bytes(restored) == value, field
