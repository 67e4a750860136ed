"""Django looks for an app's models here. Each is defined in the room that owns it."""

from surveys.fieldwork.models import Answer, Click, Respondent
from surveys.studies.models import Block, Study, Upload

__all__ = ["Answer", "Block", "Click", "Respondent", "Study", "Upload"]
