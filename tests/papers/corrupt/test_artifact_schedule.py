import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workflow_lib.core.code_hash import module_hashes
from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import FS_HZ
from workflow_lib.papers.corrupt.registry import ARTIFACT_MODULES
from workflow_lib.papers.corrupt.schedule import noisy_blocks, place_episodes
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ArtifactSettings, SatMaxSettings, SquareSettings


def test_blocks_alternate_from_a_clean_one():
    assert noisy_blocks(1200, 300) == [(300, 600), (900, 1200)]
    assert noisy_blocks(1000, 300) == [(300, 600), (900, 1000)]
    assert noisy_blocks(900, 300) == [(300, 600)]
    assert noisy_blocks(300, 300) == []


@given(st.integers(1, 2000), st.integers(1, 300), st.floats(1e-3, 100) | st.just(100), st.integers(0, 99))
def test_duty_is_exact_in_every_block(duration_s, block_s, duty, seed):
    blocks = noisy_blocks(duration_s, block_s)
    start, length = place_episodes(blocks, duty, (5, 20), keyed_rng(seed))
    assert (start[1:] >= (start + length)[:-1]).all()
    assert ((length >= 1) & (length <= 20 * FS_HZ)).all()
    assert (length < 5 * FS_HZ).sum() <= len(blocks)
    placed = 0
    for start_s, stop_s in blocks:
        inside = (start >= start_s * FS_HZ) & (start + length <= stop_s * FS_HZ)
        assert length[inside].sum() == round((stop_s - start_s) * FS_HZ * duty / 100)
        placed += inside.sum()
    assert placed == len(start)


def test_episodes_spread_over_the_block():
    start, length = place_episodes(noisy_blocks(600 * 300, 300), 20, (5, 20), keyed_rng(0))
    middle_s = (start + length / 2) / FS_HZ % 300
    assert np.histogram(middle_s, 3, (0, 300), weights=length)[0] / length.sum() == pytest.approx(
        1 / 3, abs=0.05
    )


@pytest.mark.parametrize("duty", [0, -5, 101])
def test_impossible_duty_is_refused(duty):
    with pytest.raises(ValueError, match="duty_percent"):
        place_episodes([(0, 10)], duty, (5, 20), keyed_rng(0))


def test_keys_compare_by_value():
    first = keyed_rng(1, "a", 20).random()
    assert keyed_rng(np.int64(1), np.str_("a"), 20.0).random() == first
    assert first not in [keyed_rng(*key).random() for key in [(1, "a", 40), (2, "a", 20), (1, "a2", 0)]]


def test_settings_and_registry_are_light_and_keys_hold_across_processes():
    script = (
        "import sys, workflow_lib.papers.corrupt.settings, workflow_lib.papers.corrupt.registry\n"
        "assert 'numpy' not in sys.modules\n"
        "from workflow_lib.core.draws import keyed_rng\n"
        "print(keyed_rng(1, 'a').random())"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert float(printed.stdout) == keyed_rng(1, "a").random()


def test_an_artifact_is_hashed_without_the_others():
    assert tuple(ARTIFACT_MODULES) == ARTIFACTS == tuple(vars(ArtifactSettings()))
    for module in ARTIFACT_MODULES.values():
        reached = module_hashes("workflow_lib.papers.corrupt.abp", module)
        assert set(reached) & set(ARTIFACT_MODULES.values()) == {module}


def test_contradictory_ranges_are_refused_by_name():
    with pytest.raises(ValueError, match="duration_s"):
        SatMaxSettings(duration_s=(20, 5))
    with pytest.raises(ValueError, match="low_mmhg"):
        SquareSettings(low_mmhg=(0, 250))
