"""The facts of the title block."""

from dataclasses import replace

from reportgen.analysis.stored import Stored
from reportgen.outputs.document import Block, Document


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
    return []
