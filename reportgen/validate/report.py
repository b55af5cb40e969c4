"""The validation report: the outcome first, then the evidence by method, then every check."""

import platform
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from reportgen.outputs.document import (
    Block,
    Cell,
    Document,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
    heading_row,
)
from reportgen.pipeline.versions import COMPUTING, PRINTING, versions_of
from reportgen.text.inline import bold, linked
from reportgen.text.notation import typeset
from reportgen.text.numbers import count, listed
from reportgen.validate.checks import (
    FAILED,
    NOT_RUN,
    PASSED,
    Check,
    distinct,
    published,
    with_verdict,
)
from reportgen.validate.evidence import Evidence, evidence
from reportgen.validate.explanations import differences_section, misprints_section
from reportgen.validate.listing import listing
from reportgen.validate.sources import KINDS, SECOND_PROGRAM, SOURCES
from reportgen.version import __version__

_SCOPE = (
    "Each check sets a published or reference value beside the value that this installation "
    "computed just now. The data are read and analysed by the code that writes an appendix, and "
    "coverage is found by the code that simulates one. The checks cover those numbers. They do not "
    "cover the layout of an appendix, or whether a method suits a trial."
)
_TOLERANCES = (
    "A printed value must agree to half a unit of its last decimal, and a whole number exactly. A "
    "value from R must agree to a relative 1e-8, unless its source is less precise. A random "
    "method or a simulation must agree to four Monte Carlo standard errors; seeds are fixed."
)
_READING = (
    "A line gives an estimate, its limits in brackets, and a p-value, as far as the source has "
    "them. Limits are at 95% unless the item says otherwise, and a comparison is of the group "
    "named against the reference. Diff. and Tol. are the difference and the tolerance of the "
    "line's value that comes nearest to failing. NE is not estimable or not reached. The file "
    "validation.csv has every value on a row of its own, at full precision."
)


def outcome(checks: Sequence[Check]) -> str:
    tally = Counter(check.verdict for check in checks)
    ran = count(tally[PASSED] + tally[FAILED])
    rest = f" {count(tally[NOT_RUN])} more were not run." if tally[NOT_RUN] else ""
    if tally[FAILED]:
        return f"FAILED: {count(tally[FAILED])} of {ran} checks did not agree.{rest}"
    values = count(len(distinct(with_verdict(checks, PASSED))))
    return f"Passed: all {ran} checks agree. They hold {values} distinct values.{rest}"


def provisos(checks: Sequence[Check]) -> str:
    """What a reader of the count must also be told."""
    agreeing = distinct(with_verdict(checks, PASSED))
    misprints = sum(bool(check.corrected) for check in agreeing)
    own = sum(SOURCES[check.source].kind == SECOND_PROGRAM for check in agreeing)
    cells = sum(check.source == "chen-chang-simulation" for check in checks)
    return (
        "A value that is checked in several file formats, and a point estimate that several "
        f"methods share, count as one. For {count(misprints)} of the distinct values, the "
        f"reference is our correction of a misprint, and for {count(own)} it is a second program "
        f"of our own. Only {cells} of the {len(published('chen-chang-2007-simulation'))} cells of "
        "Chen and Chang's tables are among the checks; many of the others do not agree."
    )


def validation_report(checks: Sequence[Check]) -> Document:
    methods, failed = evidence(checks), with_verdict(checks, FAILED)
    name = f"reportgen {__version__}"
    return Document(
        kind="Validation report",
        title=f"Validation of {name}",
        identifier=name,
        status=FAILED if failed else PASSED,
        facts=[("Outcome", bold(outcome(checks))), *_environment()],
        sections=[
            _outcome_section(checks, methods),
            *([Section("Failed checks", _by_source(failed, ""))] if failed else []),
            _methods_section(methods),
            misprints_section(checks),
            differences_section(),
            Section("Every check", [Paragraph(_READING), *_by_source(checks, "source-")], True),
        ],
    )


def _environment() -> list[tuple[str, str]]:
    _, python, *libraries = (" ".join(each) for each in versions_of(COMPUTING + PRINTING).items())
    return [
        ("System", f"{python} on {platform.system()}, {platform.machine()}"),
        ("Libraries", ", ".join(libraries)),
    ]


def _outcome_section(checks: Sequence[Check], methods: list[Evidence]) -> Section:
    blocks: list[Block] = [Paragraph(f"{outcome(checks)} {provisos(checks)}")]
    if with_verdict(checks, FAILED):
        names = [each.method.identifier for each in methods if each.failed]
        which = f" They concern {listed(names)}." if 0 < len(names) <= 8 else ""
        advice = " The next section lists them. Do not file results from this installation."
        blocks = [Paragraph(outcome(checks) + which + advice, "alert")]
    if absent := dict.fromkeys(each.not_run for each in with_verdict(checks, NOT_RUN)):
        files = listed([reason.removeprefix("needs ") for reason in absent])
        text = f"Those not run need data that are not shipped: {files}. "
        blocks.append(Paragraph(text + "The option --data names their folder."))
    blocks += [Paragraph(unchecked(methods)), Paragraph(_SCOPE)]
    return Section("Outcome", [*blocks, _tally_table(checks), Paragraph(_TOLERANCES)])


def unchecked(methods: list[Evidence]) -> str:
    lacking = [each.method.identifier for each in methods if not each.has_outside_check]
    checked = len(methods) - len(lacking)
    text = f"Of {len(methods)} methods, {checked} had an outside check in this run."
    return f"{text} These had none: {listed(lacking)}." if lacking else text


def _tally_table(checks: Sequence[Check]) -> Table:
    def row(label: str, part: Sequence[Check], total: bool = False) -> Row:
        tally = Counter(check.verdict for check in part)
        cells = [label, *(count(tally[each]) for each in (PASSED, FAILED, NOT_RUN))]
        cells.append(count(len(distinct(with_verdict(part, PASSED)))))
        return Row(cells, "alert" if tally[FAILED] else "total" if total else "plain")

    rows = [
        row(linked(SOURCES[key].title, f"source-{key}"), list(part))
        for key, part in groupby(checks, key=lambda check: check.source)
    ]
    headings = [Heading("Source", "left"), *map(Heading, ("Passed", "Failed", "Not run"))]
    headings.append(Heading("Distinct values passed"))
    return Table("Checks by source", headings, [*rows, row("All", checks, total=True)])


def _by_source(checks: Sequence[Check], anchor: str) -> list[Block]:
    """With an `anchor`, as sections that describe their sources."""
    blocks: list[Block] = []
    for key, part in groupby(checks, key=lambda check: check.source):
        source, table = SOURCES[key], listing(list(part))
        if anchor:
            content: list[Block] = [Paragraph(source.description), table]
            blocks.append(Section(source.title, content, anchor=anchor + key))
        else:
            blocks += [Paragraph(bold(source.title)), table]
    return blocks


def _methods_section(methods: list[Evidence]) -> Section:
    rows = []
    for family, members in groupby(methods, key=lambda each: each.method.family):
        rows += [heading_row(family), *map(_method_row, members)]
    headings = [
        Heading("Method", "left"),
        Heading("Identifier", "left"),
        *(Heading(kind, above="Checks") for kind in KINDS),
        Heading("Outcome", "centre"),
    ]
    lead = (
        "The table lists every method that the product has. An outside check compares a method's "
        "own limits or test with a paper, with other people's software or with a closed form. "
        "Agreement with the project's own second program alone is marked “no outside check”."
    )
    return Section(
        "Evidence by method", [Paragraph(lead), Table("Checks by method", headings, rows)]
    )


def _method_row(found: Evidence) -> Row:
    ran, method = found.ran, found.method
    verdict = PASSED if found.has_outside_check else "no outside check"
    cells = [typeset(method.name), method.identifier]
    numbers = [count(ran[kind]) if ran[kind] else "—" for kind in KINDS]
    last = Cell(FAILED if found.failed else verdict, strong=not found.has_outside_check)
    return Row([*cells, *numbers, last], "alert" if found.failed else "plain", indent=True)
