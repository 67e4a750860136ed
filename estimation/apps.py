from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class EstimationConfig(AppConfig):
    name = "estimation"

    def ready(self) -> None:
        post_migrate.connect(_add_shipped_tariffs, sender=self)


def _add_shipped_tariffs(using: str, **_: Any) -> None:
    from estimation.tariffs.models import Tariff
    from estimation.tariffs.shipped import shipped

    executor = MigrationExecutor(connections[using])
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):  # migrated only part of the way
        return
    held = set(Tariff.objects.filter(publisher=None).values_list("slug", flat=True))
    tariffs = [
        Tariff(
            slug=one.slug,
            title=one.title,
            citation=one.citation,
            instrument_slug=one.instrument.slug,
            value_set_data=one.values.to_dict(),
            provenance={"modes": [one.mode], "instrument": one.instrument.name},
        )
        for one in shipped()
        if one.slug not in held
    ]
    Tariff.objects.bulk_create(tariffs[::-1], ignore_conflicts=True)
