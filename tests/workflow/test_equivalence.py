"""The tables depend on the final settings and records alone."""

import random

from runs import Study, query, tables, write_patient

CHANGES = {
    "kalman.q": [0.03, 0.5],
    "seed": [1, 2],
    "inject.duty_percent": ["40", "20,40"],
    "inject.artifacts": ["square", "square,reduced_pp"],
    "select.min_psi": [0.9, 0.99],
    "methods": ["KF", "FE,KF"],
    "measure.wsqi.jsqi_penalty": [0.5, 0.9],
    "artifacts.square.low_mmhg": ["5,10", "20,30"],
}


def test_a_random_sequence_of_changes_ends_as_a_fresh_run_on_other_shards_and_cores(study, tmp_path):
    rng, records = random.Random(7), study.own_records()
    keys = rng.sample(sorted(CHANGES), len(CHANGES))
    for step in range(3):
        study.settings |= {key: rng.choice(CHANGES[key]) for key in keys[3 * step : 3 * step + 3]}
        if rng.random() < 0.5:
            write_patient(records, 3 + step)
        elif step:
            (records / f"r{step - 1}.hea").unlink()
        study.run("--cores", "2")
    fresh = Study(records, tmp_path / "fresh", study.settings | {"shards": 1})
    fresh.run("--cores", "1")
    assert tables(study.out) == tables(fresh.out)
    assert (100,) not in query(study.out, "SELECT DISTINCT level FROM errors")
