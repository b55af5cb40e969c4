"""The first page: the title block, and a row for each analysis."""

from dataclasses import replace

from reportgen.analysis.stored import Stored
from reportgen.outputs.document import Block, Document, Paragraph
from reportgen.outputs.report.overview import TITLE, overview_table

_GUIDE = (
    "Each analysis has a chapter. It opens with the results of the primary method, and then says "
    "whether the conclusion depends on the method. The rest of the chapter is the evidence. How "
    "the data were read and how each method is defined follow the last chapter."
)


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
    """Each analysis's main result, and where to read on."""
    overview = replace(overview_table(stored.analyses, median_limits=False), caption=TITLE)
    return [overview, Paragraph(_GUIDE)]
