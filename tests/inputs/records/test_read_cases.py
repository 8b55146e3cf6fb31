"""Files as particular programs write them."""

import pytest
from pulsefuse import InputError, open_record, track


@pytest.fixture(scope="module")
def files(data):
    return data.parent / "cases/files"


@pytest.mark.parametrize(
    ("name", "expected"),
    [("ge-names/ge.csv", [72, 140, 101, 77]), ("opensignals.txt", [60]), ("pacing/no_capture", [70])],
)
def test_the_values_are_right(files, name, expected):
    vitals = track(files / name, settings={"methods": ["ROBUST"]}).vitals
    assert vitals[["hr", "sbp", "mbp", "dbp"]].median().dropna().tolist() == pytest.approx(expected, abs=2)
    assert (vitals["event"] == "").all()


def test_vitaldbs_numerics_are_timed_in_seconds(files):
    assert open_record(files / "vitaldb-wfdb/case1").cuff.time_s.tolist() == [20, 120, 200]


def test_vitaldbs_parquet_is_refused_by_its_layout(files):
    with pytest.raises(InputError, match=r"case1.parquet: has a row for each packet, as vitaldb's"):
        open_record(files / "vitaldb-parquet/case1.parquet")


def test_a_change_to_daylight_saving_time_is_named_both_ways(files, tmp_path):
    spring = files / "daylight-saving/spring.csv"
    assert "skips an hour, as when daylight saving time begins" in open_record(spring).notes[0]
    (autumn := tmp_path / "autumn.csv").write_text(spring.read_text().replace(" 03:", " 01:"))
    with pytest.raises(InputError, match="goes backwards by an hour, as when daylight saving time ends"):
        open_record(autumn)
    header, *rows = spring.read_text().splitlines()
    zoned = (row.replace(",", "-04:00," if " 03:" in row else "-05:00,", 1) for row in rows)
    (tmp_path / "zoned.csv").write_text("\n".join([header, *zoned]))
    assert open_record(tmp_path / "zoned.csv").duration_s == 36


def test_a_parsers_own_error_is_never_the_message(tmp_path):
    (path := tmp_path / "odd.txt").write_text('# OpenSignals\n# {"a": {"column": 3}}\n' + "0\t1\n" * 50)
    with pytest.raises(InputError, match=r"odd.txt: cannot be read as text: it is damaged, or laid out"):
        open_record(path)
