"""The analyses that suit a study: its protocol's paper's, or else one for each kind of answer that it holds."""

from typing import Any

from surveys.models import Answer, Study
from surveys.tables.layouts import LAYOUTS, PEOPLE

Recipe = tuple[str, dict[str, Any]]

# People who plainly didn't engage, or weren't wanted. The robustness view shows how much this choice matters.
EXCLUDED = ["tto-all-equal", "rank-all-tied", "dce-dominance", "dce-too-fast", "person-turned-away"]

_MVH = {"add": "constant,N3", "where": "wave=1"}
BY_PRESET: dict[str, list[Recipe]] = {
    "mvh": [
        ("tto-re", _MVH),
        ("rank-logit", _MVH | {"add": "N3", "terms": "increments", "drop_dead": True, "anchor": "worst-tto"}),
        ("rank-logit", _MVH | {"add": "N3"}),
        ("rank-logit", _MVH | {"add": "N3", "inverted": True}),
        ("tto-re", _MVH | {"from_vas": True}),
        ("tto-episodic", _MVH),
        ("rank-probit", _MVH | {"add": "N3"}),
        ("rank-tto-probit", _MVH),
    ],
    "rank-tto-dce": [
        ("tto-re", {}),
        ("rank-logit", {}),
        ("dce-probit-re", {}),
        ("dce-probit-re", {"drop_dead": True, "anchor": "worst-tto-model"}),
        ("dce-probit-re", {"where": "sample=warm"}),
        ("dce-probit-re", {"where": "sample=cold"}),
    ],
    "web-tto-dce": [("tto-re", {"add": "constant", "transform": "shaw"}), ("dce-duration", {})],
    "ctto-dce": [
        ("tto-tobit", {"heteroskedastic": True}),
        ("dce-logit", {"anchor": "worst-tto"}),
        ("hybrid", {"heteroskedastic": True}),
    ],
    "common-scale": [("rank-logit", {"terms": "states", "reference": "eq-5d-3l:11111"}), ("rank-mixed-logit", {})],
    "vignettes": [("tto-re", {}), ("tto-re", {"from_vas": True}), ("rank-logit", {})],
}


def tables_held(study: Study, pilot: bool = False) -> set[str]:
    collected = Answer.objects.filter(respondent__study=study, respondent__kind="pilot" if pilot else "live")
    uploaded = set() if pilot else {name for rows in study.uploads.values_list("rows", flat=True) for name in rows}
    return uploaded | {name for name in LAYOUTS if collected.filter(table=name).exists()}


def recipes(study: Study, held: set[str]) -> list[Recipe]:
    if study.preset in BY_PRESET and not study.uploads.exclude(rows__has_key=PEOPLE).exists():
        return BY_PRESET[study.preset]
    uploaded = {column for columns in study.uploads.values_list("columns", flat=True) for column in columns}
    timed = "years_a" in uploaded or (not uploaded and any(pair.years_a for pair in study.design.main_pairs()))
    pairs: Recipe = ("dce-duration", {}) if timed else ("dce-logit", {"anchor": "worst-tto"} if "tto" in held else {})
    return [
        *[("tto-re", {"add": "constant"})] * bool(uploaded and study.instrument.dimensions),
        ("tto-re", {}),
        ("rank-logit", {}),
        pairs,
        *[("hybrid", {})] * (not timed),
        ("tto-re", {"from_vas": True}),
        ("rank-logit", {"inverted": True}),
        *[("tto-episodic", {})] * (not uploaded or "transform" in uploaded),
    ]
