"""Outputs in builds and archives: the same bytes, the least work, and no subject data unasked."""

import json
import zipfile

import pytest

from reportgen.analysis.prepared import prepare
from reportgen.analysis.procedure import PARTS
from reportgen.analysis.stored import Stored, joined, store_analysis
from reportgen.archive.contents import opened
from reportgen.archive.pack import pack
from reportgen.archive.rebuild import RebuildVerdict, rebuild
from reportgen.archive.verify import check
from reportgen.load import load_study
from reportgen.outputs.figures.canvas import Frame
from reportgen.outputs.report.kind import Material
from reportgen.outputs.report.kinds import KINDS
from reportgen.pipeline import outputs, stages
from reportgen.pipeline.work import Working
from reportgen.study.output import Output
from reportgen.study.read import open_source
from tests.report.studies import analysis, files_in, made, output, text_of, write_study

STRATA = "strata = 'cell_type'\nsubgroups = 'prior_therapy'"
SECRET = "PT-"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A whole build, with a listing of subjects who are known by name."""
    folder = tmp_path_factory.mktemp("built")
    head, *rows = write_study(folder).with_name("trial.csv").read_text().splitlines()
    assert head.startswith("subject,")
    study = write_study(
        folder,
        analysis(more=STRATA),
        output("summary", "file = 't'", "['rtf', 'pdf']"),
        output("kaplan-meier", "file = 'f'", "['svg']"),
        output("listing", "file = 'l'", "['rtf', 'html']"),
        report="bound = ['pdf', 'rtf']",
        data="\n".join([head, *(SECRET + row for row in rows[::3])]),
    )
    stages.build(open_source(study), folder / "whole")
    return study, folder / "whole"


def test_the_stage_alone_gives_the_bytes_of_a_build_and_no_appendix(built):
    study, whole = built
    assert made(study) == files_in(whole)
    assert sorted(path.name for path in (study.parent / "build").iterdir()) == [
        ".reportgen",
        "outputs",
    ]
    manifest = json.loads((whole / "manifest.json").read_text())
    assert {f"outputs/{name}" for name in files_in(whole)} <= set(manifest["outputs"])


def test_an_archive_without_data_lists_no_subject_and_still_rebuilds(built):
    study, whole = built

    def holders(archive):
        with zipfile.ZipFile(archive) as members:
            names = members.namelist()
            return names, [name for name in names if SECRET.encode() in members.read(name)]

    names, private = holders(pack(open_source(study), whole))
    assert "archive/data/outputs/outputs/l.rtf" in private
    assert "archive/data/outputs/outputs/all-outputs.pdf" in names
    archive = pack(open_source(study), whole, with_data=False)
    names, private = holders(archive)
    assert private == []
    kept = {name.rpartition("/")[2] for name in names if "/outputs/outputs/" in name}
    assert kept == {"t.rtf", "t.pdf", "f.svg", "index.json"}
    with opened(archive) as contents:
        found = check(contents)
        assert found.faults == {}
        assert "outputs/l.html" in found.withheld
        assert (
            rebuild(contents, found.manifest, [study.parent]).verdict == RebuildVerdict.SAME_BYTES
        )


def test_a_new_title_or_footnote_remakes_that_output_alone(tmp_path, capsys):
    def run(words):
        study = write_study(
            tmp_path, analysis(), output("summary", words), output("overview"), output("listing")
        )
        stages.outputs(open_source(study), tmp_path / "build", how=Working(1, progress=True))
        return files_in(tmp_path / "build"), capsys.readouterr().err.splitlines()

    before, _ = run("titles = 'First'")
    after, progress = run("titles = 'Second'\nfootnotes = 'A note.'")
    assert progress == [
        "printed-results: 1 of 1 unchanged",
        "outputs: 2 of 3 unchanged",
        "outputs: 3 of 3 (Table 1)",
    ]
    assert {name for name in after if after[name] != before[name]} == {"t-1.html", "index.json"}
    assert "A note." in text_of(after["t-1.html"])


def test_an_output_that_is_dropped_leaves_the_folder(tmp_path):
    made(write_study(tmp_path, analysis(), output("overview"), output("listing")))
    assert list(made(write_study(tmp_path, analysis(), output("overview")))) == [
        "index.json",
        "t-1.html",
    ]


def test_only_what_is_printed_is_computed(tmp_path, monkeypatch):
    computed = []

    def noting(trial, found, folder, store=outputs.store_findings):
        computed.extend((row.estimand, row.method) for row in found.results if row.method)
        return store(trial, found, folder)

    monkeypatch.setattr(outputs, "store_findings", noting)
    every_method = analysis(more=STRATA).replace('methods = ["greenwood-log-log"]', "")
    made(write_study(tmp_path, every_method, output("summary", "rows = ['median', 'cox']")))
    assert {method for _, method in computed} == {"greenwood-log-log", "cox"}


@pytest.mark.parametrize(
    "keys",
    [
        STRATA + "\nmargin = 1.5\nhazard_limits = 'profile'\ntests = 'wilcoxon'",
        "levels = [0.9, 0.95]\nprimary = 'simple-reflected'\nsubgroups = 'prior_therapy'",
    ],
)
def test_an_output_is_the_same_from_its_own_results_as_from_all(tmp_path, keys):
    settings = analysis(more=keys).replace('"greenwood-log-log"', '"greenwood-log", "su-wei"')
    source = open_source(write_study(tmp_path, settings))
    trial = prepare(load_study(source)[0], 1)

    def blocks(kind, rows, results):
        views = Stored(joined(source.study, {}, [results]).__getitem__).analyses
        return KINDS[kind].blocks(Material(Output(kind=kind, rows=rows or None), views, Frame()))

    whole = store_analysis(trial, "os")
    asked = [("summary", (part,)) for part in PARTS]
    for kind, rows in [*asked, ("overview", ()), ("kaplan-meier", ()), ("forest", ())]:
        own = outputs.printed_results(trial, "os", [(kind, rows)])
        assert blocks(kind, rows, own) == blocks(kind, rows, whole)


def test_own_templates_reach_the_outputs_and_an_edit_of_one_is_seen(tmp_path):
    (tmp_path / "own").mkdir()
    study = write_study(
        tmp_path, analysis(), output("overview"), report="bound = []\ntemplates = 'own'"
    )
    for colour in ("#123456", "#654321"):
        (tmp_path / "own" / "extra.css").write_text(f"td {{ color: {colour} }}")
        assert colour.encode() in made(study)["t-1.html"]
