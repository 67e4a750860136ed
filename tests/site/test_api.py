import csv

import pytest
from django.core.management import call_command

ROOT = "/api/v1/tariffs/"


def test_the_list_and_one_tariff(client, tariff):
    (listed,) = client.get(ROOT + "?origin=fitted").json()["results"]
    assert listed == client.get(f"{ROOT}ours/").json()
    assert (listed["slug"], listed["instrument"], listed["simulated"]) == ("ours", "eq-5d-3l", True)
    assert listed["mode"] == "Online, unsupervised"
    assert listed["provenance"]["data_hash"] == tariff.analysis.snapshot.digest


def test_values_agree_by_every_route(client, tariff):
    everything = client.get(f"{ROOT}ours/values/").json()["results"]
    by_state = {row["state"]: row for row in everything}
    assert len(by_state) == 243
    assert by_state["11111"] == {"state": "11111", "value": 1, "se": 0}
    for row in tariff.analysis.result["values"]:
        assert by_state[row["state"]]["value"] == pytest.approx(row["value"])
    asked = ["33333", "11112", "33333"]
    expected = [pytest.approx(by_state[state]) for state in asked]
    assert client.get(f"{ROOT}ours/values/?states={','.join(asked)}").json()["results"] == expected
    assert client.post(f"{ROOT}ours/score/", {"states": asked}, "application/json").json()["results"] == expected
    page = client.get(f"{ROOT}ours/values/?page=2&page_size=200").json()
    assert [row["state"] for row in page["results"]] == list(by_state)[200:]
    text = client.get(f"{ROOT}ours/values/", headers={"Accept": "text/csv"}).getvalue().decode()
    assert [float(row["value"]) for row in csv.DictReader(text.splitlines())] == pytest.approx(
        [row["value"] for row in everything]
    )


@pytest.mark.parametrize(
    ("address", "status", "cause"),
    [
        ("ours/values/?states=11114", 400, "level 4"),
        ("ours/values/?states=x&format=csv", 400, "no term for x"),
        ("theirs/", 404, "No Tariff"),
    ],
)
def test_errors_name_their_cause(address, status, cause, client, tariff):
    response = client.get(ROOT + address)
    assert response.status_code == status
    assert cause in response.json()["detail"]


def test_the_schema_is_valid(client, tmp_path, db):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert f"{ROOT}{{slug}}/score/" in client.get("/api/v1/schema/?format=json").json()["paths"]


def test_a_tariff_never_changes_and_holds_no_wording(client, tariff):
    with pytest.raises(TypeError):
        tariff.save()
    assert "Cannot walk" not in str(tariff.value_set_data) + client.get("/tariffs/ours/").content.decode()
