"""The examples in docstrings and in the manual run, and its links lead somewhere."""

import doctest
import importlib
import re
import shlex

import pytest

import pess
from helpers import ROOT
from pess.cli import _parser, main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
#: A block of commands after this mark takes too long, or needs a cluster. It is only parsed.
NOT_RUN = "<!-- not run -->\n"


def blocks(page, language):
    pattern = f"({NOT_RUN})?```{language}\n(.*?)```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "module",
    [
        "geometry.packing",
        "geometry.outlines",
        "records.catalogue",
        "api.analyse",
        "api.solve",
        "api.replay",
        "api.relax",
        "api.verify",
        "api.fit",
    ],
)
def test_docstring_examples(module):
    outcome = doctest.testmod(importlib.import_module(f"pess.{module}"))
    assert outcome.attempted and not outcome.failed


@every_page
def test_examples(page):
    for not_run, block in blocks(page, "sh"):
        for words in (shlex.split(line, comments=True) for line in block.splitlines()):
            if words[:1] == ["pess"]:
                assert _parser().parse_args(words[1:]) if not_run else main(words[1:]) == 0, words
    source = "\n".join(block for _, block in blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(source, {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


@every_page
def test_links_and_paths(page):
    text = page.read_text(encoding="utf-8")
    links = [page.parent / link for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", text)]
    paths = re.findall(r"`((?:pess|tests|data|reproduce(?!/output))/[\w/.-]*)`", text)
    assert [path for path in [*links, *(ROOT / path for path in paths)] if not path.exists()] == []


def test_the_manual_names_the_whole_public_interface():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in pess.__all__ if not re.search(rf"`(pess\.)?{name}\b", text)] == []
