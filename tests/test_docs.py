"""The manual's examples run, and print what it says. Each page starts in an empty folder.

A `console` block holds commands, each followed by lines that its output must have in that order.
A `python` block is executed. A block labelled with a file name is saved under that name.
"""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(console|python)", text_of(p))], ids=lambda p: p.name
)
def test_examples(page, cli):
    names = {}
    for language, file, body in BLOCK.findall(text_of(page)):
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(body, names)
        elif language == "console":
            for example in re.split(r"^\$ ", body.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                command, *shown = example.splitlines()
                result = cli(*shlex.split(command)[1:])
                assert result.exit_code == 0, (command, result.output)
                printed = (line.rstrip() for line in result.output.splitlines())
                for line in shown:
                    assert line == "..." or line in printed, (command, line)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        headings = re.findall(
            r"^#+ (.*)", text_of(page.parent / file if file else page), re.MULTILINE
        )
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
        ]
