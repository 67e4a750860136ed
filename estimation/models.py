"""Django looks for an app's models here. Each is defined in the room that owns it."""

from estimation.analyses.models import Analysis, Snapshot
from estimation.analyses.plans import SamplePlan
from estimation.api.models import Token
from estimation.tariffs.models import Tariff

__all__ = ["Analysis", "SamplePlan", "Snapshot", "Tariff", "Token"]
