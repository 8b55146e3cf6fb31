"""Text files as people, Windows and spreadsheets save them."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from workflow_lib.core.errors import InputError

MAX_TEXT_BYTES = 256 * 2**20
DELIMITERS = (",", ";", "\t", "|")
MAX_TITLE_LINES = 200

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Byte-order marks left by joining files, zero-width spaces, and DOS's end-of-file mark.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))
# Bytes outside UTF-8 that Western text would not have: undefined ones, or a word's worth in a row.
_FOREIGN = re.compile("[\udc81\udc8d\udc8f\udc90\udc9d]|[\udc80-\udcff]{4}")
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{group} '’]\d{{3}})+([{mark}]\d*)?")
    for mark, group in ((".", ","), (",", "."))
}


def encoding_of(head: bytes, stated: str = "auto") -> str:
    """The encoding of a file that begins with `head`. A byte-order mark outweighs what is `stated`."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if stated != "auto":
        return stated
    even_zeros, odd_zeros = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even_zeros, odd_zeros) > min(len(head), 4096) / 4:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return "utf-8"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    stray = error.object[error.start : error.end]
    return stray.decode("cp1252", "replace") if error.encoding == "utf-8" else "\ufffd", error.end


# Windows-1252 text is hardly ever valid UTF-8, so one pass reads either, and files that mix the two.
OR_CP1252 = "pulsefuse-cp1252"
codecs.register_error(OR_CP1252, _as_cp1252)


def visible(text: str) -> str:
    return text.translate(_INVISIBLE)


def read_text(path: Path | str, max_bytes: int = MAX_TEXT_BYTES, *, any_code_page: bool = False) -> str:
    """A file's text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252.

    Another code page is refused, unless `any_code_page` says that garbled letters do no harm.
    """
    path = Path(path)
    try:
        if path.stat().st_size > max_bytes:
            raise InputError(f"{path}: larger than the limit of {max_bytes / 2**20:g} MiB")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    encoding = encoding_of(raw)
    text = visible(raw.decode(encoding, OR_CP1252)).rstrip("\0")
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    if encoding == "utf-8" and not any_code_page and _FOREIGN.search(raw.decode(encoding, "surrogateescape")):
        raise InputError(f"{path}: not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
    return re.sub(r"\r+\n?", "\n", text)


def clean_cell(cell: str) -> str:
    """A cell without padding, quotes or a spreadsheet's `="…"` text guard."""
    cell = visible(cell).strip()
    if cell.startswith('="'):
        cell = cell[1:]
    if len(cell) > 1 and cell[0] in "'\"‘“" and cell[-1] in "'\"’”":
        cell = cell[1:-1].strip()
    return cell


def read_list(path: Path | str) -> list[str]:
    """The entries of a file with one on each line; blank lines and `#` comments are left out."""
    lines = (re.split(r"(?:^|\s)#", line)[0] for line in read_text(path).split("\n"))
    # A spreadsheet pads a single column with delimiters.
    entries = (clean_cell(line.strip().strip(",;")) for line in lines)
    return [entry for entry in entries if entry and entry != "sep="]


def column_key(name: str) -> str:
    """What is left of a column's name without letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def read_table(path: Path | str, required_columns: Iterable[str] = ()) -> list[dict[str, str]]:
    """The rows of a comma-, semicolon- or tab-separated table, by column name.

    The header is the first row with all of `required_columns`, in any letter case; those columns are keyed
    as they are spelled there. Title rows above it, empty rows and `#` comments are left out.
    """
    required = {column_key(name): name for name in required_columns}
    lines = read_text(path).split("\n")
    for number, line in enumerate(lines[:MAX_TITLE_LINES]):
        if not required and (line.startswith(("#", "sep=")) or not column_key(line)):
            continue
        for delimiter in sorted(DELIMITERS, key=line.count, reverse=True):
            names = _rows(path, line, delimiter)[0][1] if line else []
            if required.keys() <= {column_key(name) for name in names}:
                names = [required.get(column_key(name), name) for name in names]
                return _table_body(path, names, lines, number + 1, delimiter)
    wanted = f" with the columns {', '.join(required.values())}" if required else ""
    raise InputError(f"{path}: no header row{wanted}")


def _rows(path: Path | str, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(reader.line_num, [clean_cell(cell) for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}: not a table: {error}") from error


def _table_body(
    path: Path | str, names: list[str], lines: list[str], first: int, delimiter: str
) -> list[dict[str, str]]:
    for name in filter(None, names):
        if names.count(name) > 1:
            raise InputError(f"{path}: line {first}: the column {name} occurs twice")
    keys, table = [column_key(name) for name in names], []
    for number, cells in _rows(path, "\n".join(lines[first:]), delimiter):
        if (
            not any(cells)
            or cells[0].startswith(("#", "```"))
            or [column_key(cell) for cell in cells] == keys
        ):
            continue
        if any(cells[len(names) :]):
            raise InputError(f"{path}: line {first + number}: {len(cells)} cells under {len(names)} columns")
        cells += [""] * (len(names) - len(cells))
        table.append({name: cell for name, cell in zip(names, cells, strict=False) if name})
    return table


def parse_number(text: str, decimal: str | None = None) -> float:
    """A finite number with a decimal point or comma, and perhaps thousands separators.

    `decimal` is the decimal mark, if known. Without it, `1,234` is refused as ambiguous.
    """
    digits = unicodedata.normalize("NFKC", clean_cell(text)).replace("−", "-").replace("–", "-").lstrip("'")
    if decimal is None:
        if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
            raise InputError(f"{text!r} is ambiguous: the comma may mark decimals or thousands")
        last_comma = digits.rfind(",") > digits.rfind(".") and digits.count(",") == 1
        decimal = "," if last_comma or digits.count(".") > 1 else "."
    if _GROUPED[decimal].fullmatch(digits):
        digits = re.sub(rf"[^\d+\-{decimal}]", "", digits)
    elif decimal == "," and "." in digits:
        raise InputError(f"{text!r} is not a number with a decimal comma")
    digits = digits.replace(decimal, ".")
    if not _PLAIN_NUMBER.fullmatch(digits) or not math.isfinite(float(digits)):
        raise InputError(f"{text!r} is not a number")
    return float(digits)


def some_of(names: Iterable[str], shown: int = 5) -> str:
    """A list for a message, cut short if it is long."""
    names = list(names)
    return ", ".join(names[:shown]) + (f" and {len(names) - shown} more" if len(names) > shown else "")


def as_text(name: str) -> str:
    """A file's name as a database holds it: with escapes for bytes that are no valid text."""
    return name.encode(errors="backslashreplace").decode()
