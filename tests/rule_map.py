"""Whether rules/ tells the truth about the jobs that a run has done."""

import json
import re

from runs import ROOT, query

from workflow_lib.outputs.store.layout import rule_of
from workflow_lib.workflow.plan.job import DATA_PARAMS


def rule_texts():
    text = "\n".join(path.read_text() for path in (ROOT / "rules").glob("*.smk"))
    return dict(
        re.findall(
            r"^(?:rule|checkpoint|use rule step as) (\w+)(?: with)?:\n((?:(?: .*)?\n)+)", text, re.MULTILINE
        )
    )


def assert_the_rules_are_the_map(out):
    texts, recipes = rule_texts(), list(out.glob("work/*/*/recipe.json"))
    tables = {f"{name}.parquet" for (name,) in query(out, "SELECT table_name FROM duckdb_tables()")}
    assert recipes
    for path in recipes:
        recipe = json.loads(path.read_text())
        rule, text = recipe["rule"], texts[recipe["rule"]]
        written = {each.name for each in path.parent.iterdir() if each.name[0] != "."} - {path.name}
        assert set(re.findall(rf'"work/{rule}/{{job}}/([\w.]+)"', text)) == written, rule
        assert set(recipe["params"]) - DATA_PARAMS <= set(re.findall(r'"(\w+)"[,)]', text)), rule
        for table in written & tables:
            assert f'"work/{rule}/{{jobs}}/{table}"' in texts["aggregate"] + texts["track_aggregate"]
        for role, folders in recipe["inputs"].items() if not rule.endswith("aggregate") else ():
            assert all(f'upstream("work/{rule_of(each)}/{{{role}}}/' in text for each in folders), (
                rule,
                role,
            )
