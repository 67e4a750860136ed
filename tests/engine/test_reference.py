"""Real data, against R and against the published tariffs."""

import json

import pytest

from tests.support.command import fit_json, published

CASES = ["uk tto-re", "uk rank-logit exact", "game rank-logit", "norway tto-re", "norway dce-logit"]


@pytest.mark.parametrize("name", CASES)
def test_agrees_with_the_reference_fit(name, reference, capsys, monkeypatch):
    monkeypatch.chdir(reference)
    (case,) = [case for case in json.loads((reference / "expected.json").read_text()) if case["name"] == name]
    result = fit_json(capsys, *case["fit"].split())
    ours = {row["term"]: row for row in result["coefficients"]}
    assert result["log_likelihood"] == pytest.approx(case["log_likelihood"], abs=0.001)
    assert set(ours) == {row["term"] for row in case["coefficients"]}
    for row in case["coefficients"]:
        assert ours[row["term"]]["estimate"] == pytest.approx(row["estimate"], abs=0.0001)
        for error in {"se", "model_se"} & set(row):
            assert ours[row["term"]][error] == pytest.approx(row[error], rel=0.01)


def test_the_uk_data_gives_the_uk_tariff(reference, capsys):
    file = reference / "uk_mvh_1993/tto.csv"
    result = fit_json(
        capsys, "tto-re", "--instrument", "eq-5d-3l", "--tto", file, "--add", "constant,N3", "--states", "33333,11111"
    )
    tariff = published("dolan1997_uk_tariff").set_index("term")["estimate"].to_dict()
    assert {row["term"]: row["estimate"] for row in result["coefficients"]} == pytest.approx(tariff, abs=0.002)
    assert [(round(row["value"], 3), row["se"] > 0) for row in result["values"]] == [(-0.592, True), (1, False)]
    assert (result["respondents"], result["observations"], result["anchor"]) == (2997, 35964, "native")
