"""Data problems, effort, and who was left out, as Bansback et al. (2009) tabulate them."""

import numpy as np
import pandas as pd
from scipy import special

from surveys.quality.checks import CHECKS, telling_checks
from surveys.tables.answers import Answers, ranking_ids


def problems_by_method(answers: Answers, flags: pd.DataFrame) -> pd.DataFrame:
    """Counts of people, with a column for each method and one for all. A check on the whole sitting counts in each."""
    people = {name: frame["respondent"].unique() for name, frame in answers.tables.items()}
    telling, columns = telling_checks(answers), {}
    for method, who in ({"All": answers.respondents()} | people).items():
        tables = {"person", *(people if method == "All" else [method])}
        names = [name for name in telling if CHECKS[name].table in tables]
        raised = flags[flags["flag"].isin(names) & flags["respondent"].isin(who)]
        problems = raised["respondent"].value_counts()
        counts = {"Answered": len(who), **raised["flag"].value_counts().reindex(names, fill_value=0)}
        columns[method] = counts | {
            "Had no problem": len(who) - len(problems),
            "Had at most one": len(who) - (problems > 1).sum(),
        }
    return pd.DataFrame(columns, index=list(columns["All"]), dtype=float)


def effort_by_task(answers: Answers) -> pd.DataFrame:
    """Minutes that a person spent on each method, and their mean rating in a `difficulty_<method>` column."""
    rows = []
    for name, frame in answers.tables.items():
        row: dict[str, object] = {"method": name, "people": frame["respondent"].nunique()}
        if "seconds" in frame and frame["seconds"].notna().any():
            # Every card of a ranking carries the time of the whole page.
            tasks = frame[~ranking_ids(frame).duplicated()] if name == "rank" else frame
            minutes = tasks.groupby("respondent")["seconds"].sum(min_count=1) / 60
            row |= {
                "median_minutes": minutes.median(),
                "mean_minutes": minutes.mean(),
                "seconds_a_task": tasks["seconds"].median(),
            }
        for rating in ("understanding", "difficulty"):
            if (column := f"{rating}_{name}") in frame:
                row[rating] = pd.to_numeric(frame.groupby("respondent")[column].first(), errors="coerce").mean()
        rows.append(row)
    return pd.DataFrame(rows)


def compare_groups(people: pd.DataFrame, groups: pd.Series, base: str = "included") -> pd.DataFrame:
    """Means and shares by group, each tested against `base`: Welch's t for numbers, chi-square for categories."""
    rows = []
    others = [group for group in groups.dropna().unique() if group != base]
    for name, cells in people.items():
        parts = {group: cells[groups == group].dropna() for group in [base, *others]}
        numeric = pd.api.types.is_numeric_dtype(cells)
        test = _welch if numeric else _chi_square
        tests = {f"p ({group})": test(parts[base], parts[group]) for group in others}
        if numeric:
            rows.append({"variable": f"{name} (mean)"} | {group: part.mean() for group, part in parts.items()} | tests)
            continue
        for category in sorted(cells.dropna().unique(), key=str):
            rows.append(
                {"variable": f"{name}: {category} (share)"}
                | {g: (part == category).mean() for g, part in parts.items()}
                | tests
            )
            tests = {}
    return pd.DataFrame(rows)


def _welch(a: pd.Series, b: pd.Series) -> float | None:
    if min(len(a), len(b)) < 2 or not (total := (first := a.var() / len(a)) + (second := b.var() / len(b))):
        return None
    freedom = total**2 / (first**2 / (len(a) - 1) + second**2 / (len(b) - 1))
    return float(2 * special.stdtr(freedom, -abs(a.mean() - b.mean()) / np.sqrt(total)))


def _chi_square(a: pd.Series, b: pd.Series) -> float | None:
    counts = pd.concat([a.value_counts(), b.value_counts()], axis=1).fillna(0).to_numpy(float)
    if a.empty or b.empty or len(counts) < 2:
        return None
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return float(special.chdtrc(len(counts) - 1, ((counts - expected) ** 2 / expected).sum()))
