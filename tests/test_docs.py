"""The examples in the manual run, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest

import halfway
from halfway.cli.app import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_line(line):
    program, *arguments = shlex.split(line, comments=True)
    if program == "python":  # These install and test, so it falls to CI to run them.
        assert (ROOT / arguments[0]).is_file()
        return
    assert (program, main(arguments)) == ("halfway", 0), line
    for flag, name in pairwise(arguments):
        assert flag != "-o" or Path(name).stat().st_size, line


@pytest.mark.parametrize(
    "page", ["README.md", "docs/guide.md", "docs/commands.md", "docs/scenarios.md", "docs/matching.md"]
)
def test_every_example_runs(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    blocks, names = BLOCK.findall((ROOT / page).read_text("utf-8")), {}
    assert blocks
    for language, text in blocks:
        if language == "python":
            exec(compile(text, page, "exec"), names)
        elif language == "console":
            line, shown = text.removeprefix("$ ").split("\n", 1)
            capsys.readouterr()
            run_line(line)
            printed = capsys.readouterr().out
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
        else:
            for line in text.splitlines():
                run_line(line)


@pytest.mark.parametrize("module", ["network.facade", "search.graph", "validation.verdict"])
def test_the_examples_in_docstrings_run(module):
    result = doctest.testmod(import_module(f"halfway.{module}"), extraglobs={"Graph": halfway.Graph}, verbose=False)
    assert result.attempted > result.failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text("utf-8")] == []
