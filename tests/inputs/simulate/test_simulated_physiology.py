from dataclasses import replace

import numpy as np
import pytest

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.simulate.body import monitor
from workflow_lib.inputs.simulate.circulation import aortic_flow
from workflow_lib.inputs.simulate.course import breathing, resting_course
from workflow_lib.inputs.simulate.physique import draw_physique
from workflow_lib.inputs.simulate.rhythm import PREMATURE_VENTRICULAR, draw_beats
from workflow_lib.inputs.simulate.scenarios import scenario

PHYSIQUE = draw_physique(keyed_rng(0))


def test_flow_carries_the_stroke_volumes_and_ventricular_beats_are_compensated():
    course = resting_course(PHYSIQUE, 900, keyed_rng(1))
    beats = draw_beats(PHYSIQUE, course, breathing(course), 200, keyed_rng(2))
    assert aortic_flow(PHYSIQUE, beats, 902 * FS_HZ).sum() / FS_HZ == pytest.approx(
        beats.stroke_ml.sum(), rel=1e-5
    )
    early = np.flatnonzero(beats.origin[:-1] == PREMATURE_VENTRICULAR)
    assert len(early) > 3
    np.testing.assert_allclose(
        beats.interval_s[early] + beats.interval_s[early + 1], 2 * beats.cycle_s[early], rtol=0.05
    )
    assert (beats.stroke_ml[early] < 0.7 * beats.stroke_ml[early + 1]).all()


def test_stiffer_arteries_widen_the_pulse_at_the_same_output_and_mean():
    pulse_mmhg = []
    for compliance in (1.0, 2.0):
        physique = replace(PHYSIQUE, compliance_ml_per_mmhg=compliance)
        course = resting_course(physique, 300, keyed_rng(1))
        _, truth = monitor(physique, course, 0, keyed_rng(2))
        assert truth.mbp.mean() == pytest.approx(course.mbp_mmhg.mean(), abs=1)
        assert truth.co_l_min.mean() == pytest.approx(
            (course.hr_bpm * course.stroke_ml).mean() / 1000, rel=0.01
        )
        pulse_mmhg.append((truth.sbp - truth.dbp).mean())
    assert pulse_mmhg[0] > 1.3 * pulse_mmhg[1]


@pytest.mark.parametrize("seed", range(3))
class TestScenarios:
    def test_haemorrhage(self, seed):
        traces, truth = scenario("haemorrhage", seed)
        assert [len(trace.samples) for trace in traces] == [600 * FS_HZ] * 4
        assert np.ptp(truth.mbp[240:295]) < 8
        assert truth.mbp[295] - truth.mbp[[335, 595]] == pytest.approx(40, abs=7)

    def test_narrowing(self, seed):
        _, truth = scenario("narrowing", seed)
        assert (truth.sbp - truth.dbp)[340] < 0.7 * (truth.sbp - truth.dbp)[290]
        assert truth.hr[340] > 115

    def test_bradycardia(self, seed):
        _, truth = scenario("bradycardia", seed)
        assert truth.hr[295] > 65 and truth.hr[308] < 40

    def test_fibrillation(self, seed):
        _, truth = scenario("fibrillation", seed)
        before, after = np.split(np.diff(truth.beat_time_s), [truth.beat_time_s.searchsorted(300)])
        assert np.diff(before).std() < 0.04 and np.diff(after).std() > 0.12


def test_unknown_scenario_is_refused():
    with pytest.raises(InputError, match="haemorrhage"):
        scenario("hiccups", 0)
