"""The jobs that write one output, and the file that binds them all."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.analysis.stored import Files, StoredAnalysis
from reportgen.load.subjects import Subjects
from reportgen.outputs.report.assemble import Imprint, imprint_of, standalone
from reportgen.outputs.report.plan import BOUND, Planned
from reportgen.outputs.standalone import Standalone
from reportgen.pipeline.inputs import Inputs
from reportgen.pipeline.output_files import FOLDER
from reportgen.pipeline.reports import say_pdf_left_out
from reportgen.pipeline.swap import BOOKS
from reportgen.pipeline.work import Job, Work
from reportgen.writers.pdf import pango_version
from reportgen.writers.standalone import bind, bind_pdfs, output_files
from reportgen.writers.templates import Templates

# A job's files are named by what they are for, and then by their own names.
WRITTEN, TO_BIND, OWN, SHIPPED = "written/", "to-bind/", "own-template/", "shipped-template/"


@dataclass(frozen=True)
class Press:
    """What all the outputs are printed with. Each path here stands for its content in a key."""

    imprint: Imprint
    fonts: Sequence[Path]
    templates: Path | None
    template_files: dict[str, Path]  # any of which an own template may include
    pango: str | None


@dataclass(frozen=True)
class Order:
    """One output, and all that it is made from."""

    planned: Planned
    analyses: Sequence[StoredAnalysis]
    subjects: Subjects | None

    def with_results(self, press: Press) -> Standalone:
        views = [each.view() for each in self.analyses]
        return standalone(self.planned, press.imprint, views, self.subjects)


@dataclass(frozen=True)
class Printed:
    singles: list[Files]  # of each output
    bound: Files
    own_templates: Files  # those that were used
    shipped_templates: Files


def print_outputs(orders: Sequence[Order], inputs: Inputs, work: Work) -> Printed:
    press, report = _press_of(inputs), inputs.study.report
    asked = [report.bound, *(order.planned.settings.formats for order in orders)]
    if not press.pango and any("pdf" in formats for formats in asked):
        say_pdf_left_out(f"each PDF of {FOLDER}")
    binds_pdf = "pdf" in report.bound and bool(press.pango)
    jobs = [Job(order.planned.label, one_output, order, press, binds_pdf) for order in orders]
    singles = work.run("outputs", jobs)
    jobs = [
        Job(f"{BOUND}.{ending}", bound_document, ending, orders, report.title, press)
        for ending in dict.fromkeys(report.bound)
        if ending != "pdf"
    ]
    if binds_pdf:
        pdfs = [pdf for files in singles for name, pdf in files.items() if _is_output_pdf(name)]
        jobs.append(Job(f"{BOUND}.pdf", bound_pdf, pdfs, report.title, press))
    bound = work.run("bound", jobs)
    return Printed(
        [_part_of([files], WRITTEN) for files in singles],
        _part_of(bound, WRITTEN),
        _part_of(singles + bound, OWN),
        _part_of(singles + bound, SHIPPED),
    )


def _press_of(inputs: Inputs) -> Press:
    return Press(
        imprint_of(inputs.study, inputs.study_file),
        list(inputs.fonts.values()),
        inputs.templates,
        _files_under(inputs.templates, set(inputs.analysed.values())) if inputs.templates else {},
        pango_version(),
    )


def _part_of(made: Sequence[Files], purpose: str) -> Files:
    everything = (item for files in made for item in files.items())
    return {
        name.removeprefix(purpose): each for name, each in everything if name.startswith(purpose)
    }


def _is_output_pdf(name: str) -> bool:
    return name.startswith((WRITTEN, TO_BIND)) and name.endswith(".pdf")


def one_output(order: Order, press: Press, binds_pdf: bool) -> Files:
    wanted = [each for each in order.planned.settings.formats if press.pango or each != "pdf"]
    formats = dict.fromkeys([*wanted, *["pdf"] * binds_pdf])
    templates, stem = Templates(press.templates), order.planned.file
    made = output_files(order.with_results(press), stem, formats, templates, press.fonts)
    to_bind = {} if "pdf" in wanted or not binds_pdf else {f"{stem}.pdf": made.pop(f"{stem}.pdf")}
    return _by_purpose(made, to_bind, templates)


def bound_pdf(pdfs: Sequence[bytes], title: str, press: Press) -> Files:
    imprint, templates = press.imprint, Templates(press.templates)
    running = imprint.protocol, imprint.status, imprint.paper
    pdf = bind_pdfs(pdfs, title, *running, templates, press.fonts)
    return _by_purpose({f"{BOUND}.pdf": pdf}, {}, templates)


def bound_document(ending: str, orders: Sequence[Order], title: str, press: Press) -> Files:
    outputs = [order.with_results(press) for order in orders]
    return {f"{WRITTEN}{BOUND}.{ending}": bind(outputs, ending, title, press.fonts)}


def _by_purpose(written: Files, to_bind: Files, templates: Templates) -> Files:
    parts = {WRITTEN: written, TO_BIND: to_bind, OWN: templates.own, SHIPPED: templates.shipped}
    return {purpose + name: each[name] for purpose, each in parts.items() for name in each}


def _files_under(folder: Path, analysed: set[Path]) -> dict[str, Path]:
    """Without the study, its data and its builds, which may well stand in the same folder."""
    found: dict[str, Path] = {}
    for parent, folders, names in os.walk(folder):
        builds = {each for each in folders if Path(parent, each, BOOKS).exists()}
        folders[:] = sorted(each for each in folders if each not in builds and each[0] != ".")
        paths = (Path(parent, name) for name in sorted(names))
        found |= {p.relative_to(folder).as_posix(): p for p in paths if p not in analysed}
    return found
