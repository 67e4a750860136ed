import numpy as np

from estimation.analyses.actions import start_analysis
from estimation.engine.simulation import Simulated, example_tariff
from estimation.tariffs.actions import publish
from surveys.fieldwork.bots import fill_study
from surveys.instruments import load_instrument
from surveys.runs.worker import perform, waiting
from surveys.studies import actions


def open_study(owner, slug="trial", instrument="eq-5d-3l"):
    instrument = load_instrument(instrument) if isinstance(instrument, str) else instrument
    study = actions.create_study(owner=owner, slug=slug, title="A trial", instrument=instrument, simulated=True)
    actions.generate_design(study=study, seed=1)
    actions.set_status(study=study, status="open")
    return study


def minds(study, count, style="careful", seed=0):
    rng, tariff = np.random.default_rng(seed), example_tariff(study.instrument)
    return [Simulated(tariff, rng, style) for _ in range(count)]


def fill(study, count, style="careful", seed=0):
    fill_study(study, minds(study, count, style, seed), seed)


def work():
    """Does what a worker would."""
    while runs := waiting():
        perform(*runs[0])


def analysed(study, model="tto-re", **options):
    run = start_analysis(study=study, user=study.owner, model=model, options=options)
    work()
    run.refresh_from_db()
    assert run.status == "done", run.message
    return run


def published_tariff(study, slug="ours", **more):
    return publish(analysis=analysed(study), user=study.owner, slug=slug, title="Our tariff", **more)
