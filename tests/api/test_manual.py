"""The manual's examples run, its links lead somewhere and its tables are current."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from reportgen.shipped import DATA
from tools.manual import refreshed
from tools.pages import DOCS

PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.S | re.M)


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(page):
    found = BLOCK.findall(read(page))
    return [block for block in found if block[0] in ("sh", "python") or block[1]]


@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    """In order, in a folder that holds the example data. A block with a title is that file."""
    shutil.copytree(DATA, tmp_path / "data")
    (tmp_path / ".venv").symlink_to(sys.prefix)
    # These two promise to run as typed in a fresh clone.
    for trial in () if page.stem in ("README", "walk-through") else ("leukemia", "veterans"):
        shutil.copy(DATA / trial / f"{trial}.csv", tmp_path)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path}

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"

    for language, title, code in blocks(page):
        if title:
            (tmp_path / title).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / title).write_text(code, encoding="utf-8")
        elif language == "sh":
            run("sh", "-ec", code)
    python = [code for language, title, code in blocks(page) if language == "python" and not title]
    run(sys.executable, "-c", "\n".join(python))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_tables_are_current_and_links_lead_somewhere(page):
    text = read(page)
    assert text == refreshed(text), "run `make manual`"
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(target).lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
