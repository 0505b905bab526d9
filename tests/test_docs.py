"""The commands and snippets of README.md and docs/*.md, run page by page.

A page's blocks run in order, in one empty folder that holds a copy of `examples/`.

- A `console` block holds `$ catalog-design ...` lines. Each must exit with 0, or with N if the
  line ends in `# exit N`. The lines under it must appear in its output, in that order.
- A `python` block is executed, in a namespace that the page's blocks share. A `text` block
  directly after it lists lines that it must print.
- In expected lines, `...` stands for any text, and spacing does not count.
- Blocks in other languages, and a block under the line `<!-- not run -->`, are left alone.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from catalog_design.cli import run

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(
    r"^(?P<skip><!-- not run -->\n+)?```(?P<language>\w*)\n(?P<code>.*?)^```$"
    r"(?:(?=\n+```text\n(?P<printed>.*?)^```$))?",
    re.MULTILINE | re.DOTALL,
)


def runnable_blocks(text):
    blocks = BLOCK.finditer(text)
    return [b for b in blocks if b["language"] in ("console", "python") and not b["skip"]]


def run_page(text, capsys):
    namespace = {"__name__": "__main__"}
    for block in runnable_blocks(text):
        if block["language"] == "python":
            exec(block["code"], namespace)
            assert_shown(block["printed"] or "", capsys)
            continue
        for entry in re.split(r"^\$ ", block["code"], flags=re.MULTILINE)[1:]:
            command, _, expected = entry.partition("\n")
            program, *arguments = shlex.split(command, comments=True)
            assert program == "catalog-design", f"put '{command}' in an sh block"
            status = re.search(r"# exit (\d)", command)
            assert run(arguments) == (int(status[1]) if status else 0), command
            assert_shown(expected, capsys)


def assert_shown(expected, capsys):
    lines = iter(" ".join(line.split()) for line in "".join(capsys.readouterr()).splitlines())
    for line in filter(None, (" ".join(line.split()) for line in expected.splitlines())):
        pattern = ".*".join(map(re.escape, line.split("...")))
        if line != "...":
            assert any(re.fullmatch(pattern, shown) for shown in lines), f"not shown: {line}"


PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if runnable_blocks(page.read_text("utf-8"))
]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page_runs_as_written(page, capsys):
    run_page(page.read_text("utf-8"), capsys)


@pytest.mark.parametrize(
    "page",
    [
        "```console\n$ catalog-design check missing.xlsx\n```\n",
        "```console\n$ catalog-design --version\ncatalog-design 99\n```\n",
        "```python\nprint(1 + 1)\n```\n\n```text\n3\n```\n",
    ],
)
def test_a_page_that_is_wrong_fails(page, capsys):
    with pytest.raises(AssertionError):
        run_page(page, capsys)
