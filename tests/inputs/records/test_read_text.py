import pytest

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import parse_number, read_list, read_table, read_text


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "f").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "f"

    return save


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(saved, encoding):
    assert read_text(saved("µV – a\r\nb\rcafé".encode(encoding))) == "µV – a\nb\ncafé"


def test_a_stray_byte_does_not_garble_the_rest(saved):
    assert read_text(saved("é".encode() + b" \xb5V")) == "é µV"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK\3\4\0\0" + b"x" * 99, "not a text file"), ("Пациент".encode("cp1251"), "UTF-8")],
)
def test_what_is_no_readable_text(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(saved(content))


def test_an_absent_file(tmp_path):
    with pytest.raises(InputError, match="absent: cannot be read"):
        read_text(tmp_path / "absent")


def test_lists(saved):
    assert read_list(saved('# cohort\r\n a/b \r\n\r\n"c";\nd#1 # why\n\x1a')) == ["a/b", "c", "d#1"]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_tables(saved, delimiter):
    text = 'Alarms, 2024||\n\n Record |Time S|note|\na|"1,5"|x|\n|||\nb|2\n'.replace("|", delimiter)
    assert read_table(saved(text), ["record", "time_s"]) == [
        {"record": "a", "time_s": "1,5", "note": "x"},
        {"record": "b", "time_s": "2", "note": ""},
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,c\n1,2", "columns a, b"),
        ("a,b\n1,2\n1,2,5", "line 3: 3 cells"),
        ("a,b,A\n1,2,3", "a occurs twice"),
    ],
)
def test_bad_tables(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(text), ["a", "b"])


def test_numbers():
    numbers = {"1.5": 1.5, " 1,5 ": 1.5, "0,125": 0.125, "−2e3": -2000, "1.234": 1.234, "1,234,567": 1234567}
    numbers |= {"1.234,5": 1234.5, "1,234.5": 1234.5, "1\xa0234,5": 1234.5, "1'234": 1234}
    assert {text: parse_number(text) for text in numbers} == numbers
    assert (parse_number("1,234", ","), parse_number("1,234", ".")) == (1.234, 1234)


@pytest.mark.parametrize("text", ["", "abc", "nan", "1e999", "1_0", "1,2,3", "1 2", "1,234"])
def test_what_is_no_number(text):
    with pytest.raises(InputError, match=r"ambiguous|not a number"):
        parse_number(text)
