import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from benchmarks.flags import rates
from estimation.analyses.actions import start_analysis
from surveys.models import Study
from tests.support.studies import fill, upload, work


def test_a_study_with_an_instrument_from_a_file(researcher):
    rows = "".join(
        f"{code},{level},{code} {level}\n"
        for code, top in [("A", 2), ("B", 4), ("C", 3)]
        for level in range(1, top + 1)
    )
    file = SimpleUploadedFile("mine.csv", f"dimension,level,text\n{rows}".encode())
    researcher.post(
        "/studies/new/", {"title": "Mine", "slug": "mine", "preset": "short", "builtin": "opus", "file": file}
    )
    assert Study.objects.get().instrument.worst == "243"


def test_flags_exclude_only_when_asked(study):
    fill(study, 60)
    fill(study, 5, "straight-liner")
    runs = [
        start_analysis(study=study, user=study.owner, model="tto-re", options={}, exclude=flags)
        for flags in ([], ["rank-all-tied"])
    ]
    work()
    assert [study.analyses.get(pk=run.pk).result["respondents"] for run in runs] == [65, 60]


@pytest.mark.parametrize(
    ("model", "people", "reason"), [("dce-logit", 80, "latent scale"), ("tto-re", 1, "without a fault")]
)
def test_a_latent_or_failed_fit_cannot_be_published(model, people, reason, researcher, study):
    fill(study, people)
    run = start_analysis(study=study, user=study.owner, model=model, options={})
    work()
    assert reason in researcher.post(f"{run.get_absolute_url()}publish/", {"title": "T", "slug": "t"}).content.decode()
    assert not study.tariffs.exists()


def test_a_failure_names_the_forms_fields_and_not_flags(study):
    upload(study, b"respondent,state,value\n1,11112,0.9\n1,33333,-0.5")
    run = start_analysis(study=study, user=study.owner, model="tto-re", options={"transform": "shaw"})
    work()
    run.refresh_from_db()
    assert run.status == "failed" and "Name it with “" in run.message and "--" not in run.message


def test_the_migrations_match_the_models(db):
    assert call_command("makemigrations", "--check", "--dry-run") is None


def test_liveness(client, db):
    assert client.get("/healthz").content == b"ok\n"


def test_each_kind_of_careless_bot_raises_its_flag(db):
    found = rates(40)
    for style, flag, least in [
        ("speeder", "person-too-fast", 1),
        ("speeder", "dce-too-fast", 1),
        ("straight-liner", "dce-same-side", 1),
        ("straight-liner", "rank-all-tied", 1),
        ("non-trader", "tto-all-equal", 1),
        ("random", "rank-dominance", 0.7),
    ]:
        assert found.loc[flag, style] >= least and found.loc[flag, "careful"] < 0.25
