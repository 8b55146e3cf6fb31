import pytest

from workflow_lib.config.generate import generated
from workflow_lib.config.load import load_config, parse_assignments
from workflow_lib.config.model import Config
from workflow_lib.core.errors import InputError
from workflow_lib.core.paths import CONFIG


@pytest.mark.parametrize("name", ["default.yaml", "schema.json"])
def test_the_generated_files_follow_the_model(name):
    assert (CONFIG / name).read_text(encoding="utf-8") == generated()[name], "run `make config`"


def test_the_default_file_loads_as_the_defaults():
    assert load_config(CONFIG / "default.yaml", {"out": "/results"}) == Config(out="/results")


def test_the_presets_have_the_papers_protocol_and_the_short_one():
    paper, short = load_config("paper"), load_config("short")
    assert (paper.select.min_psi, paper.select.min_ecg_sqi) == (short.select.min_psi, 0.95) == (0.95, 0.95)
    assert (paper.select.min_duration_s, paper.inject.block_s) == (3600, 300)
    assert (short.select.min_duration_s, short.inject.block_s) == (180, 60)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it_lies_between_the_preset_and_set(tmp_path, encoding):
    text = "# Größe\r\npreset: short\r\nseed: 5\r\nkalman:\r\n  q: 1e-2\r\n"
    (tmp_path / "my.yaml").write_bytes(text.encode(encoding))
    config = load_config(tmp_path / "my.yaml", parse_assignments(["seed=6"]))
    assert (config.inject.block_s, config.kalman.q, config.seed) == (60, 0.01, 6)


@pytest.mark.parametrize(
    "assignment",
    [
        "select.min_psy=0.9",
        "select.min_psi=2",
        "kalman.q=nan",
        "kalman.q=true",
        "kalman=1",
        "inject.block_s=15",
        "inject.duty_percent=0,50",
        "methods=BEST",
        "sweep.inject.block_s=10,20",
        "sweep.seed=1,-2",
        "version=2",
    ],
)
def test_a_bad_key_or_value_is_refused_by_name(assignment):
    with pytest.raises(InputError, match=assignment.partition("=")[0]):
        load_config(None, parse_assignments([assignment]))


def test_a_key_given_twice_is_refused(tmp_path):
    (tmp_path / "my.yaml").write_text("seed: 1\nseed: 2\n")
    with pytest.raises(InputError, match=r"my\.yaml.*seed"):
        load_config(tmp_path / "my.yaml")


def test_a_value_left_empty_lifts_no_limit(tmp_path, caplog):
    (path := tmp_path / "my.yaml").write_text("preset: paper\narchive:\n  patients:\n")
    with pytest.raises(InputError, match=r"my\.yaml: archive\.patients is left empty"):
        load_config(path)
    with pytest.raises(InputError, match="seed is left empty"):
        load_config(None, parse_assignments(["seed="]))
    path.write_text("preset: paper\nrecords:\nkalman:\narchive:\n  patients: null\n")
    assert load_config(path) == load_config("paper", {"archive.patients": None})
    assert "records is left empty" in caplog.text
