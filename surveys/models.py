"""Django looks for an app's models here. Each is defined in the room that owns it."""

from surveys.fieldwork.models import Answer, Click, Invitation, Respondent
from surveys.runs.models import Piece
from surveys.studies.models import Block, DesignSearch, Study, Upload

__all__ = ["Answer", "Block", "Click", "DesignSearch", "Invitation", "Piece", "Respondent", "Study", "Upload"]
