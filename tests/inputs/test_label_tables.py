import pytest

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.user_tables.labels import (
    challenge_alarm,
    read_abp_alarm_table,
    read_alarm_table,
    read_cardiac_output_table,
)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "labels.csv").write_bytes(text.encode(encoding))
        return tmp_path / "labels.csv"

    return save


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("record,time_s,type,true\np/007,1200.5,bradycardia,true\né,1200,tachycardia,\n", "utf-8"),
        ("Record;Time_s;Type;TRUE\r\np\\007;1.200,5;Brady;WAHR\r\né;1.200;tachy;\r\n;;;\r\n", "cp1252"),
        (
            "Ward 3\n\ntrue\ttype\ttime s\trecord\n1.0\tbrady\t1200.5\tp/007.hea\nn/a\tTACHY\t1200\té",
            "utf-16",
        ),
        ('record,time_s,type,true\np/007,"1,200.5",Extreme Brady,yes\né,"1,200",tachy\n', "utf-8-sig"),
    ],
)
def test_alarm_tables_as_people_save_them(saved, text, encoding):
    assert read_alarm_table(saved(text, encoding)) == [
        {"record": "p/007", "time_s": 1200.5, "type": "bradycardia", "true": True},
        {"record": "é", "time_s": 1200, "type": "tachycardia", "true": None},
    ]


def test_the_other_two_tables(saved):
    assert read_abp_alarm_table(saved("record,time_s,true\na,300.125,No\n")) == [
        {"record": "a", "time_s": 300.125, "true": False}
    ]
    assert read_cardiac_output_table(
        saved("record;time_s;co_l_min\na;60;4,5\na;60;5,125\nTotal;120;9,625\n")
    ) == [{"record": "a", "time_s": 60, "co_l_min": value} for value in (4.5, 5.125)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a;5;apnoea;1", "type: 'apnoea' is none of asystole"),
        ("a;5;brady;maybe", "true: 'maybe'"),
        ("a;5;brady;-1", "true: '-1'"),
        ("a;;brady;1", "time_s: '' is not a number"),
        ("a;-5;brady;1", "before the record's start"),
        ("a;00:05:00;brady;1", "clock time"),
        ("a;1.200;brady;1", "ambiguous"),
        ("a;1,200;brady;1", "ambiguous"),
        (";5;brady;1", "record: it is empty"),
        ("a;10;brady;1", "listed twice"),
    ],
)
def test_a_bad_row_is_named_by_file_line_and_cause(saved, row, cause):
    with pytest.raises(InputError, match=rf"labels\.csv: line 5: .*{cause}"):
        read_alarm_table(saved(f"Alarms\nrecord;time_s;type;true\na;10;brady;1\n\n{row}\n"))


def test_millilitres_and_missing_columns_are_refused(saved):
    with pytest.raises(InputError, match=r"line 2: co_l_min: .*L/min"):
        read_cardiac_output_table(saved("record,time_s,co_l_min\na,60,4500\n"))
    with pytest.raises(InputError, match="record, time_s, type, true"):
        read_alarm_table(saved("record,time_s,type,verdict\na,60,brady,1\n"))


@pytest.mark.parametrize("comments", [[], ["Bradycardia"], ["Apnoea", "True alarm"], ["a", "b"]])
def test_other_headers_hold_no_alarm(comments):
    assert challenge_alarm(comments) is None


def test_challenge_headers_agree_with_the_list_of_alarms(data):
    for line in (data / "challenge-2015/ALARMS").read_text().split():
        name, kind, true = line.split(",")
        expected = {
            "time_s": 300,
            "type": kind.lower().replace("flutter_fib", "fibrillation"),
            "true": true == "1",
        }
        assert challenge_alarm(open_record(data / "challenge-2015" / name).comments) == expected
