"""Rendering of the page templates."""

from functools import cache
from typing import Any

import jinja2

from workflow_lib.core import paths


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(paths.REPORTS / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(template_name: str, /, **context: Any) -> str:
    """A template from reports/templates. Values are escaped, and a missing one is an error."""
    return _environment().get_template(template_name).render(**context)
