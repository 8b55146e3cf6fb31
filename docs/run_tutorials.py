"""Runs the tutorials' blocks in the working directory. With --write, their plots and output are kept."""

import io
import re
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

TUTORIALS = Path(__file__).resolve().parent / "tutorials"
BLOCK = re.compile(r"^```(\w+)\n(?:# (\w+\.\w+)\n)?(.*?)^```$", re.MULTILINE | re.DOTALL)


def run(page: Path, write: bool) -> None:
    """A block that opens with a file's name is saved. One of text is what the Python before it printed."""
    names: dict[str, object] = {}
    printed = io.StringIO()

    def follow(block: re.Match[str]) -> str:
        language, title, code = block.groups()
        if title:
            Path(title).write_text(code, "utf-8")
        elif language == "bash":
            subprocess.run(["bash", "-euc", code], check=True)
        elif language == "python":
            printed.truncate(printed.seek(0))
            with redirect_stdout(printed):
                exec(compile(code, str(page), "exec"), names)
        return f"```text\n{printed.getvalue()}```" if language == "text" else block[0]

    text = BLOCK.sub(follow, page.read_text("utf-8"))
    for name in re.findall(r"!\[.*?\]\((.+?)\)", text):
        (plot,) = (path for path in (Path(name), Path("results/figures", name)) if path.exists())
        if write:
            shutil.copyfile(plot, TUTORIALS / name)
    if write:
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    for name in ("track", "study", "benchmark"):
        run(TUTORIALS / f"{name}.md", "--write" in sys.argv)
