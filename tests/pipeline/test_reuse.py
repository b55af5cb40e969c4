"""A build that reuses earlier work gives the bytes of one that does not, and redoes little."""

import os
import shutil
from collections import Counter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import reportgen
from reportgen.load import load_study
from reportgen.pipeline import stages
from reportgen.pipeline.keys import fingerprint
from reportgen.pipeline.store import STORE
from reportgen.study.read import open_source
from tests.archive.builds import snapshot
from tests.pipeline.edits import (
    FILE_EDITS,
    THOROUGH,
    edit_of,
    study_keys,
    write_inputs,
    write_settings,
)

KEYS = list(dict(study_keys()))
CHANGES = [*KEYS, *FILE_EDITS]


def differences(first, second):
    one, other = snapshot(first), snapshot(second)
    return [name for name in one | other if one.get(name) != other.get(name)]


def assert_warm_is_cold(folder, change, base):
    """`folder` holds a build of the `base` study."""
    study = folder / "study.toml"
    if change in FILE_EDITS:
        (folder / change).write_text((folder / change).read_text().replace(*FILE_EDITS[change]))
    else:
        edit = edit_of(change)
        if edit.beside:
            reportgen.build(write_settings(folder, base, edit.beside), folder / "out")
        write_settings(folder, base, edit.beside, {change: edit.value})
    before = (folder / "out" / "manifest.json").read_bytes()
    reportgen.build(study, folder / "out")
    reportgen.build(study, folder / "cold")
    assert differences(folder / "out", folder / "cold") == []
    assert (folder / "out" / "manifest.json").read_bytes() != before


def test_every_key_has_an_edit_that_is_valid_and_changes_the_hash(tmp_path):
    def read(*changes):
        source = open_source(write_settings(tmp_path, THOROUGH, *changes))
        return fingerprint([source.study, load_study(source)])

    write_inputs(tmp_path)
    plain = read()
    for key in KEYS:
        edit = edit_of(key)
        assert read(edit.beside, {key: edit.value}) != (read(edit.beside) if edit.beside else plain)


@settings(max_examples=4)
@given(change=st.sampled_from(KEYS))
@example(change="trial.csv")
def test_a_warm_build_is_a_cold_one(original, tmp_path_factory, change):
    """A sample, and without the PDF, which is most of the cost. `make test-reuse` does them all."""
    folder = shutil.copytree(original, tmp_path_factory.mktemp("edited") / "study")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("reportgen.pipeline.chapters.pango_version", lambda: None)
        assert_warm_is_cold(folder, change, {})


def test_and_so_is_its_pdf_after_an_edit_of_a_template(folder):
    assert_warm_is_cold(folder, "own/extra.css", {})


@pytest.fixture(scope="module")
def thorough(tmp_path_factory):
    folder = tmp_path_factory.mktemp("thorough")
    write_inputs(folder)
    reportgen.build(write_settings(folder, THOROUGH), folder / "out")
    return folder


if os.environ.get("REPORTGEN_EVERY_EDIT"):  # make test-reuse

    @pytest.mark.parametrize("change", CHANGES)
    def test_after_every_edit(thorough, tmp_path, change):
        assert_warm_is_cold(shutil.copytree(thorough, tmp_path / "study"), change, THOROUGH)
        shutil.rmtree(tmp_path / "study")


def rebuilt(folder, redone, change):
    reportgen.build(write_settings(folder, change), folder / "out")
    return Counter(redone)


def test_no_change_redoes_nothing_even_in_stages_in_another_folder(original, folder, redone):
    for stage in (stages.compute, stages.figures, stages.render):
        stage(open_source(folder / "study.toml"), folder / "out")
    assert redone == []
    assert differences(original / "out", folder / "out") == []


def test_a_new_title_and_status_redo_no_chapter(folder, redone):
    found = rebuilt(folder, redone, {"report.title": "Another", "report.status": "final"})
    assert not {"results", "printed-results", "figures", "contents"} & set(found)
    assert (found["text"], found["pages"]) == (1, 2)  # the provenance, and page one


def test_a_change_to_one_analysis_redoes_it_alone(folder, redone):
    found = rebuilt(folder, redone, {"analysis.at": [30]})
    assert (found["results"], found["figures"]) == (1, 1)
    assert (found["text"], found["pages"]) == (2, 2)  # it, and the provenance


def test_house_style_and_outputs_compute_nothing(folder, redone):
    style = {"report.rates": "percent", "report.colours": {"A": "#555555"}}
    style |= {"report.decimals.p_value": 3, "report.not_estimable": "n/a"}
    found = rebuilt(folder, redone, style | {"output.titles": ["A title"]})
    assert found["figures"] and not {"results", "printed-results"} & set(found)


def test_a_damaged_store_is_rebuilt_and_pruned(original, folder, redone):
    entries = sorted((folder / "out" / STORE).glob("*/*"))
    contents = [path.read_bytes() for path in entries]
    damages = [
        lambda content: content[:-1] + bytes([content[-1] ^ 1]),
        lambda content: content[: len(content) // 2],
        lambda content: b"",
        lambda content: content.replace(b'{"', b'{"x', 1),
        lambda content: contents[contents.index(content) - 1],  # whole, but another's
        lambda content: b"0\n[1]\n",
    ]
    for number, (path, content) in enumerate(zip(entries, contents, strict=True)):
        path.write_bytes(damages[number % len(damages)](content))
    entries[0].with_name("left-by-a-kill.partial").write_bytes(b"half")
    reportgen.build(folder / "study.toml", folder / "out")
    assert len(redone) == len(entries)
    assert differences(original / "out", folder / "out") == []
    assert sorted((folder / "out" / STORE).glob("*/*")) == entries
    assert [path.read_bytes() for path in entries] == contents
