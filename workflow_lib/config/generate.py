"""config/default.yaml and config/schema.json, from the model. `make config` writes them anew."""

import ast
import inspect
import json
import textwrap
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from itertools import pairwise
from typing import Any

from workflow_lib.config.load import adapter
from workflow_lib.config.model import Config
from workflow_lib.core.files import write_text
from workflow_lib.core.paths import CONFIG

_HEAD = """\
# Every setting with its default, made from workflow_lib/config/model.py by `make config`. Editing this file
# changes nothing: put the keys to change in a file of your own (docs/running.md).
"""


def _descriptions(kind: type) -> dict[str, str]:
    """The docstring under each field."""
    found = {}
    for base in reversed([each for each in kind.__mro__ if is_dataclass(each)]):
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(base))).body
        for field, after in pairwise(getattr(definition, "body", [])):
            if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
                found[ast.unparse(field.target)] = " ".join(ast.literal_eval(after.value).split())
    return found


def _lines(settings: Any, indent: str) -> Iterator[str]:
    descriptions = _descriptions(type(settings))
    for field in fields(settings):
        value, comment = getattr(settings, field.name), f"{indent}# "
        yield from textwrap.wrap(
            descriptions.get(field.name, ""), 110, initial_indent=comment, subsequent_indent=comment
        )
        if is_dataclass(value):
            yield f"{indent}{field.name}:"
            yield from _lines(value, f"{indent}  ")
        else:
            yield f"{indent}{field.name}: {json.dumps(value)}"


def generated() -> dict[str, str]:
    """The text of each file, by its name."""
    return {
        "default.yaml": _HEAD + "\n".join(_lines(Config(), "")) + "\n",
        "schema.json": json.dumps(adapter().json_schema(), separators=(",", ":"), ensure_ascii=False) + "\n",
    }


if __name__ == "__main__":
    for name, text in generated().items():
        write_text(CONFIG / name, text)
