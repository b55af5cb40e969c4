"""Run every check, and write the report."""

from pathlib import Path

from reportgen.pipeline.folder import publish
from reportgen.pipeline.reports import report_files
from reportgen.text.tables import to_csv
from reportgen.validate.checks import Check, check_table, with_repeats_marked
from reportgen.validate.examples import check_folder
from reportgen.validate.plans import plan_checks
from reportgen.validate.report import validation_report
from reportgen.validate.results import result_checks
from reportgen.validate.simulated import simulated_checks
from reportgen.validate.sources import SOURCES
from reportgen.validate.workings import working_checks


def run_checks(folder: Path | None = None) -> list[Check]:
    """In print order. `folder` holds the examples whose data are not shipped."""
    if folder is not None:
        check_folder(folder)
    checks = [
        *result_checks(folder),
        *plan_checks(folder),
        *working_checks(folder),
        *simulated_checks(),
    ]
    blocks: dict[tuple[object, ...], list[Check]] = {}
    for check in checks:
        blocks.setdefault((check.source, check.subject, id(check.method)), []).append(check)
    subjects = list(dict.fromkeys(check.subject for check in checks))
    ordered = sorted(
        blocks.values(),
        key=lambda block: (list(SOURCES).index(block[0].source), subjects.index(block[0].subject)),
    )
    return with_repeats_marked(check for block in ordered for check in block)


def write_report(checks: list[Check], out: Path) -> None:
    table = {"validation.csv": to_csv(check_table(checks))}
    publish(out, table | report_files(validation_report(checks), "validation"))
