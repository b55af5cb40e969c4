"""The first page: the title block, and a row for each analysis."""

from dataclasses import replace

from reportgen.analysis.stored import Stored
from reportgen.outputs.appendix.method_dependence import dependence_table
from reportgen.outputs.document import Block, Document
from reportgen.outputs.grid import lay_out
from reportgen.outputs.report.overview import TITLE, overview_table
from reportgen.text.inline import Text


def title_facts(stored: Stored) -> list[tuple[str, str]]:
    report = stored.facts.study.report
    facts = {
        "Sponsor": report.sponsor,
        "Protocol": report.protocol,
        "Data": report.source,
        "Data cut-off": report.cutoff or _common_cutoff(stored),
        "Status": report.status.capitalize(),
    }
    return [(name, value) for name, value in facts.items() if value]


def dated(document: Document, date: str | None) -> Document:
    return replace(document, facts=[*document.facts, ("Date", date)]) if date else document


def _common_cutoff(stored: Stored) -> str | None:
    cutoffs = {view.settings.cutoff for view in stored.analyses if view.settings.cutoff}
    return cutoffs.pop().isoformat() if len(cutoffs) == 1 else None


def front_blocks(stored: Stored) -> list[Block]:
    """Each analysis's main result, and how far that depends on the method."""
    views = stored.analyses
    overview = overview_table(views, median_limits=False)
    # A turned table would leave the title alone on page one.
    if lay_out(overview).landscape or any(len(view.groups) > 2 for view in views):
        overview = overview_table(views, median_limits=False, stacked=True)
    notes = [Text(" ").join(overview.notes)] if overview.notes else []
    overview = replace(overview, caption=TITLE, notes=notes)
    return list(filter(None, [overview, dependence_table(views)]))
