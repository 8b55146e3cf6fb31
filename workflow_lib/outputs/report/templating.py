"""Rendering of the page templates."""

from functools import cache
from typing import Any

import jinja2

from workflow_lib.core import paths
from workflow_lib.core.amounts import counted, duration, listed
from workflow_lib.outputs.report.captions import in_words


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(paths.REPORTS / "templates"),
        autoescape=jinja2.select_autoescape(disabled_extensions=["txt"], default=True),
        extensions=["jinja2.ext.do"],
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"counted": counted, "duration": duration, "listed": listed, "fmt": format}
    environment.filters["in_words"] = in_words
    return environment


def render(template_name: str, /, **context: Any) -> str:
    """A template from reports/templates. Values are escaped, and a missing one is an error."""
    return _environment().get_template(template_name).render(**context)


def sentence(name: str, /, *facts: Any, **named_facts: Any) -> str:
    """A macro of reports/templates/sentences.txt, as plain text on one line."""
    macro = getattr(_environment().get_template("sentences.txt").module, name)
    return " ".join(macro(*facts, **named_facts).split())
