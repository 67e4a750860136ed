"""What a study asks, and in what order."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Section(Spec):
    task: Literal["own-health", "rank", "tto", "dce"]
    horizon: int = Field(default=10, ge=2, le=30)


class Questionnaire(Spec):
    consent: str = ""
    sections: list[Section] = [
        Section(task="own-health"),
        Section(task="rank"),
        Section(task="tto"),
        Section(task="dce"),
    ]
