"""Runs the examples in the manual.

A `python` block must run, a `pycon` block must print what it shows, and so must the `$` lines of
a `console` block. A block with a `title` is saved under that name first. `sh` blocks, which
install, train or serve, are left to the tests of those things.
"""

import doctest
import re
import shlex

import pytest

import spacy_hybrid_dep
from spacy_hybrid_dep.pipeline.loading import SETTINGS

from .helpers import REPOSITORY, run_python

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, run, tmp_path, monkeypatch):
    text, names = page.read_text(encoding="utf-8"), {}
    monkeypatch.chdir(tmp_path)
    for kind, title, body in BLOCK.findall(text):
        if title:
            (tmp_path / title).parent.mkdir(exist_ok=True)
            (tmp_path / title).write_text(body, encoding="utf-8")
        elif kind == "python":
            exec(body, names)
        elif kind == "pycon":
            examples = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert (
                not doctest.DocTestRunner(optionflags=FLAGS).run(examples, clear_globs=False).failed
            )
            names = examples.globs
        elif kind == "console":
            for session in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, _, shown = session.partition("\n")
                printed = run(*shlex.split(command)[1:])
                assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_public_surface_is_listed():
    usage = (REPOSITORY / "docs" / "usage.md").read_text(encoding="utf-8")
    for name in (*spacy_hybrid_dep.__all__, *SETTINGS):
        assert f"`{name}" in usage, name


def test_the_opinions_example():
    lines = run_python(REPOSITORY / "examples" / "opinions.py").splitlines()
    assert [line.split("\t") for line in lines] == [
        ["+", "الخدمة", "ممتازة"],
        ["-", "الأسعار", "مرتفعة"],
        ["+", "غرفة", "نظيفة"],
        ["-", "الاتصال", "جيدا"],
    ]
