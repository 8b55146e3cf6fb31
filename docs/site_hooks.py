"""The pages link to files of the repository, as Markdown can. The site gets a copy of each, as text."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parent.parent
OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)\)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    linked = {name for page in ROOT.glob("docs/*.md") for name in OUTSIDE.findall(page.read_text("utf-8"))}
    for name in sorted(linked):
        files.append(File.generated(config, f"source/{name}.txt", content=(ROOT / name).read_text("utf-8")))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    return markdown if "/" in page.file.src_uri else OUTSIDE.sub(r"](source/\1.txt)", markdown)
