import numpy as np
import pytest
import waves
from pulsefuse import InputError, add_artifact, open_record

from workflow_lib.config.donors import catalogue, find_donors
from workflow_lib.studies.real_artifacts import cut_stretches


def test_the_catalogue_has_forty_stretches_of_twenty_donors_and_all_can_be_cut(data):
    donors = find_donors(data, catalogue())
    stretches = [
        stretch
        for kind, listed in catalogue().items()
        for name, path in donors.items()
        for stretch in cut_stretches(kind, name, open_record(path), listed)
    ]
    assert len(stretches) == sum(map(len, catalogue().values())) >= 40 and len(donors) >= 20


def test_motion_is_what_a_donor_has_beyond_its_usual_beat():
    signals, shaking = waves.steady(60, bpm=75), np.random.default_rng(0).normal(0, 10, 5 * waves.FS)
    signals["ABP"][30 * waves.FS : 35 * waves.FS] += shaking
    listed = [{"record": "donor", "start_s": 30, "stop_s": 35}]
    (stretch,) = cut_stretches("real_motion", "donor", waves.record(signals), listed)
    np.testing.assert_allclose(stretch.samples, shaking, atol=0.1)
    with pytest.raises(InputError, match="is not Challenge 2015's record donor"):
        cut_stretches("real_motion", "donor", waves.record(waves.steady(20)), listed)


@pytest.mark.parametrize("kind", ["real_handling", "real_motion"])
def test_add_artifact_fills_the_duty_and_leaves_the_rest(data, kind):
    clean = waves.steady(200)["ABP"]
    clean[5000:5100] = np.nan
    corrupted, episodes = add_artifact(clean, waves.FS, kind, 50, settings={"inject.donors": str(data)})
    inside = np.zeros(len(clean), bool)
    for start, stop in np.rint(episodes[["start_s", "stop_s"]].to_numpy() * waves.FS).astype(int):
        inside[start:stop] = True
    assert inside.mean() == 0.5 and np.nanstd((corrupted - clean)[inside]) > 5
    np.testing.assert_array_equal(corrupted[~inside], clean[~inside])
    np.testing.assert_array_equal(np.isnan(corrupted), np.isnan(clean))
    if kind == "real_handling":
        first = episodes.iloc[0]
        (donor,) = open_record(find_donors(data, [kind])[first["donor"]]).read(0, 330, ("abp",))
        own, theirs = round(first["start_s"] * waves.FS), round(first["donor_start_s"] * waves.FS)
        np.testing.assert_allclose(
            corrupted[own + 1 : own + 100], donor.samples[theirs + 1 : theirs + 100], atol=1e-3
        )
    with pytest.raises(InputError, match=r"inject\.donors"):
        add_artifact(clean, waves.FS, kind)
