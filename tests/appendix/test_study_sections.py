"""What is said once for a study, and what is said in every chapter."""

import pytest

from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.appendix.cells import signs_note
from reportgen.outputs.document import Row
from reportgen.outputs.outline import section_items
from tests.appendix.pages import page_of, stored_of

STUDY = """
[data]
file = "trial.csv"
[defaults]
time = "time"
event = "event"
methods = ["greenwood-log-log"]
sections = []
[[population]]
name = "all"
title = "Full analysis set"
[[population]]
name = "pp"
title = "Per-protocol set"
where = { pp = "Y" }
[[analysis]]
name = "os"
title = "Survival"
"""


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "trial.csv").write_text("time,event,pp\n1,1,Y\n2,1,N\n3,0,Y\n4,1,Y\n")
    (folder / "study.toml").write_text(STUDY)
    return stored_of(folder / "study.toml")


def test_every_heading_and_caption_names_the_population(stored):
    titles = [item.title for item in section_items(chapter(stored.analyses[1]), 2, None)]
    assert sum(map(bool, titles)) >= 6
    assert all("per-protocol set" in title.lower() for title in titles if title)


def test_how_the_file_was_read_is_said_once(stored):
    page = page_of(stored)
    assert page.text.count("UTF-8") == 1
    reading = page.table("How the data were read")
    assert [row[2] for row in reading if row[0] == "Encoding"] == ["All"]
    assert [row[2] for row in reading if row[0] == "Event coding"] == ["os-all", "os-pp"]
    assert [(row[1], row[3]) for row in page.table("From rows")[1:]] == [("4", "4"), ("4", "3")]


@pytest.mark.parametrize(
    ("cell", "explained"),
    [("8 (4, 11)", ""), ("NEW", ""), ("23 (13, NE)", "NE"), ("35+", "+"), ("8 (4, —)", "—")],
)
def test_a_note_explains_only_the_signs_that_its_table_has(stored, cell, explained):
    note = signs_note(stored.analyses[0], [Row(["Median", cell])])
    assert note.partition(":")[0] == explained
    assert note.count(":") == bool(explained)
