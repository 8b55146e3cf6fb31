"""Text from records and plugins stays text in LaTeX."""

import re

from hypothesis import given
from hypothesis import strategies as st

from workflow_lib.outputs.manuscript.latex import escaped, table
from workflow_lib.outputs.report.tables import Cell, Fold


def test_commands_and_comments_by_hand():
    assert escaped(r"\input{x} 5% & $y^2") == r"\textbackslash{}input\{x\} 5\% \& \$y\textasciicircum{}2"
    assert escaped("bed\n\n床") == "bed {[}U+5E8A{]}"


@given(st.text(st.sampled_from("\\{}%&$#^~_[]*\n aé床")))
def test_no_name_adds_a_cell_a_row_or_a_comment(name):
    tex = table("t", name, Fold("", [name, "b"], [[Cell(name, note=name), Cell("1", "number")]], 0))
    unescaped = re.sub(r"\\[#$%&{}_]", "", tex)
    assert not set("%$#^~_") & set(unescaped)
    assert (unescaped.count("&"), unescaped.count("\\\\")) == (3, 4)
    assert unescaped.count("{") == unescaped.count("}")
