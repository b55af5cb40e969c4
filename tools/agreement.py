"""Rewrite the counts in docs/agreement.md from a run of every check: `make agreement`."""

import os
import sys
import textwrap
from itertools import groupby
from pathlib import Path

from reportgen.text.numbers import count
from reportgen.validate.checks import PASSED, Check, distinct, with_verdict
from reportgen.validate.evidence import evidence
from reportgen.validate.report import outcome, provisos, unchecked
from reportgen.validate.run import run_checks
from reportgen.validate.sources import SOURCES
from tools.pages import table, write_block


def counts(checks: list[Check]) -> str:
    rows = [
        [SOURCES[key].title, SOURCES[key].kind, count(len(distinct(part)))]
        for key, part in groupby(checks, key=lambda check: check.source)
    ]
    claim, lacking = f"{outcome(checks)} {provisos(checks)}", unchecked(evidence(checks))
    first, last = (textwrap.fill(each, 110, break_on_hyphens=False) for each in (claim, lacking))
    return f"{first}\n\n{table(['Source', 'Kind', 'Distinct values'], rows)}\n{last}"


if __name__ == "__main__":
    folder = os.environ.get("REPORTGEN_EXTERNAL_DATA")
    found = run_checks(Path(folder) if folder else None)
    if with_verdict(found, PASSED) != found:
        sys.exit(f"{outcome(found)} All must pass, with REPORTGEN_EXTERNAL_DATA set.")
    write_block("agreement.md", "counts", counts(found))
