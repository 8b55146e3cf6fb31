"""Text and tables as LaTeX that pdfLaTeX compiles, whatever the text holds."""

import re
import unicodedata

from workflow_lib.outputs.report.tables import Cell, Fold

_COMMANDS = {
    **{char: f"\\{char}" for char in "#$%&{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # after a row's end, they would be its options
    "_": r"\_\allowbreak{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "ψ": r"$\psi$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "−": "$-$",
    "✓": r"$\surd$",
    "✗": r"$\times$",
}
_TYPESET = "±·†–—…“”‘’°µ"
_MARKS = {"agrees": "✓ ", "differs": "✗ "}
# A column is as wide as its longest text, within these many characters; one of numbers may wrap sooner.
_WIDEST_TEXT, _WIDEST_NUMBER = 45, 12


def _character(char: str) -> str:
    if char in _COMMANDS:
        return _COMMANDS[char]
    is_latin = " " <= char <= "~" or ("À" <= char <= "ž" and unicodedata.normalize("NFD", char) != char)
    return char if is_latin or char in _TYPESET + "ßæøłÆØŁ" else f"{{[}}U+{ord(char):04X}{{]}}"


def escaped(text: object) -> str:
    """A character that the standard fonts lack is given by its code."""
    words = "".join(map(_character, " ".join(str(text).split())))
    return re.sub(r"([-`',<>!?])(?=[-`',<>])", r"\1{}", words)  # such pairs would become other signs


def _cell(cell: Cell) -> str:
    mark = _MARKS.get(cell.kind.removeprefix("number "), "") if cell.kind.startswith("number") else ""
    return escaped(mark + cell.text) + (rf"\newline\textit{{{escaped(cell.note)}}}" if cell.note else "")


def _columns(fold: Fold) -> str:
    """They share the line by the lengths of their texts, and wrap, so that any table fits."""
    columns = list(zip(*fold.rows, strict=True))
    are_numbers = ["number" in column[0].kind for column in columns]
    widths = []
    for heading, column, is_number in zip(fold.header, columns, are_numbers, strict=True):
        longest = max(len(text) + 2 for cell in column for text in (cell.text, cell.note or ""))
        words = (len(word) + 2 for word in re.split(r"[ _]", heading))
        widths.append(max(min(longest, _WIDEST_NUMBER if is_number else _WIDEST_TEXT), *words))
    return "".join(
        rf">{{\{'raggedleft' if is_number else 'raggedright'}\arraybackslash\hspace{{0pt}}}}"
        rf"p{{\dimexpr {width / sum(widths):.3f}\linewidth - 2.1\tabcolsep\relax}}"
        for width, is_number in zip(widths, are_numbers, strict=True)
    )


def table(name: str, caption: str, fold: Fold) -> str:
    """A longtable. It needs the packages array, booktabs and longtable."""
    header = rf"\toprule {' & '.join(map(escaped, fold.header))} \\ \midrule"
    lines = [
        r"{\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\begin{{longtable}}{{{_columns(fold)}}}",
        rf"\caption{{{escaped(caption)}}}\label{{tab:{name}}} \\",
        rf"{header} \endfirsthead",
        rf"{header} \endhead",
        r"\bottomrule \endfoot",
        *(" & ".join(map(_cell, row)) + r" \\" for row in fold.rows),
        r"\end{longtable}}",
    ]
    return "\n".join(lines) + "\n"
