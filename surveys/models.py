"""Django looks for an app's models here. Each is defined in the room that owns it."""

from surveys.fieldwork.models import Answer, Click, Invitation, Quota, Respondent
from surveys.limits import Tally
from surveys.runs.models import Piece
from surveys.studies.models import Block, DesignSearch, Study, Upload
from surveys.studies.records import Erasure, Exclusion, Flag, LogEntry, Member
from surveys.studies.report import FieldworkReport

__all__ = [
    "Answer",
    "Block",
    "Click",
    "DesignSearch",
    "Erasure",
    "Exclusion",
    "FieldworkReport",
    "Flag",
    "Invitation",
    "LogEntry",
    "Member",
    "Piece",
    "Quota",
    "Respondent",
    "Study",
    "Tally",
    "Upload",
]
