"""Identifiers and numbers follow the study file, never the data."""

import pytest

from reportgen.errors import InputError
from reportgen.outputs.appendix import registry
from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.appendix.numbering import find_output, outputs_in
from reportgen.outputs.appendix.output import AppendixOutput
from reportgen.outputs.document import Heading, Row, Table
from reportgen.outputs.outline import section_items
from tests.appendix.pages import stored_of, write_groups
from tests.support import PLACEBO, SIX_MP

SETTINGS = {
    "time": "time",
    "event": "event",
    "group": "arm",
    "methods": ["greenwood-log-log", "brookmeyer-crowley", "density", "su-wei"],
    "coverage_replicates": 100,
}
CUTS = {
    "mature": {"A": SIX_MP, "B": PLACEBO},
    "no events yet": {"A": "1+ 2+", "B": "1+"},
    "one arm so far": {"A": SIX_MP},
    "seven arms": dict.fromkeys("ABCDEFG", "1 2 3+ 4 5 9+"),
}


@pytest.fixture(scope="module")
def views(tmp_path_factory):
    paths = {cut: write_groups(tmp_path_factory.mktemp("cut"), **CUTS[cut]) for cut in CUTS}
    return {cut: stored_of(path, **SETTINGS).analyses[0] for cut, path in paths.items()}


def labels(view):
    items = section_items(chapter(view), 1, None)
    return {item.label: item for item in items if item.label}


def test_every_cut_has_the_same_numbers_and_sections(views):
    listed = [[(o.identifier, o.label(None)) for o in outputs_in(v)] for v in views.values()]
    printed = [list(dict.fromkeys(k.rstrip("abcdefg") for k in labels(v))) for v in views.values()]
    assert listed[0][:2] == [("main/summary", "Table 1.1"), ("main/kaplan-meier", "Figure 1.1")]
    assert all(each == listed[0] for each in listed)
    assert all(each == printed[0] for each in printed)
    assert [each for each in printed[0] if each[0] in "TF"] == [label for _, label in listed[0]]


def test_an_output_that_the_data_split_has_parts(views):
    found = labels(views["seven arms"])
    assert {"Table 1.1a", "Table 1.1b", "Figure 1.1a", "Figure 1.1b"} <= set(found)
    assert "Table 1.1" not in found


def test_an_output_with_nothing_to_show_is_a_sentence_under_its_number(views):
    view = views["one arm so far"]
    label = find_output(outputs_in(view), "main/quantile-contrasts").label(None)
    item = labels(view)[label]
    assert (item.kind, item.listed_as) == ("paragraph", "table")
    assert item.block.text.startswith(f"{label}. Difference and ratio")
    assert item.block.text.endswith("The data hold one group only.")


def test_an_unknown_identifier_is_named(views):
    with pytest.raises(InputError, match=r"'main/sumary'.*main/summary"):
        find_output(outputs_in(views["mature"]), "main/sumary")


def test_a_registered_output_is_listed_and_printed(views):
    table = Table("Arms", [Heading("Arm", "left")], [Row(["A"])])
    registry.CHAPTER.append(AppendixOutput("arms", "table", "Arms", lambda view: [table]))
    try:
        added = find_output(outputs_in(views["mature"]), "arms")
        assert labels(views["mature"])[added.label(None)].block.rows == table.rows
    finally:
        registry.CHAPTER.pop()
