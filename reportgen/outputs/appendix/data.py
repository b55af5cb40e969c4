"""The study's data: every row accounted for, and every reading decision, each said once."""

from collections.abc import Sequence

from reportgen.analysis.stored import View
from reportgen.outputs.document import Block, Heading, Row, Section, Table, heading_row
from reportgen.text.numbers import count


def data_section(views: Sequence[View]) -> Section:
    blocks: list[Block] = [flow_table(views), reading_table(views)]
    if any(view.facts.log.excluded for view in views):  # last, so it moves no other's number
        blocks.append(excluded_table(views))
    return Section("Data", blocks, new_page=True)


def statements(views: Sequence[View], said: Sequence[Sequence[tuple[str, str]]]) -> list[Row]:
    """What is `said` of each analysis, once: a third cell names those it holds for, unless all."""
    holders: dict[str, dict[str, list[str]]] = {}
    for view, pairs in zip(views, said, strict=True):
        for item, statement in dict.fromkeys(pairs):
            holders.setdefault(item, {}).setdefault(statement, []).append(str(view.settings.name))
    return [
        Row([item, statement, "All" if len(names) == len(views) else ", ".join(names)])
        for item, own in holders.items()
        for statement, names in own.items()
    ]


def statements_table(caption: str, heads: Sequence[str], rows: Sequence[Row]) -> Table:
    """Without the column of analyses if every statement holds for all."""
    if all(row.cells[2] == "All" for row in rows):
        return Table(
            caption, [Heading(each, "left") for each in heads], [Row(r.cells[:2]) for r in rows]
        )
    return Table(caption, [Heading(each, "left") for each in (*heads, "Analyses")], rows)


def flow_table(views: Sequence[View]) -> Table:
    headings = [Heading("Analysis", "left"), Heading("Rows read")]
    headings += [Heading("Rows removed", "left"), Heading("Subjects analysed")]
    rows = []
    for view in views:
        log, settings = view.facts.log, view.settings
        removed = "; ".join(f"{count(number)}: {reason}" for reason, number in log.removed)
        name = f"{settings.name}: " * (len(views) > 1) + settings.heading
        rows.append(
            Row([name, count(log.rows_read), removed or "0", count(view.total("subjects"))])
        )
    return Table("From rows to subjects", headings, rows)


def reading_table(views: Sequence[View]) -> Table:
    rows = statements(views, [view.facts.log.decisions for view in views])
    return statements_table("How the data were read", ["Item", "Reading"], rows)


def excluded_table(views: Sequence[View]) -> Table:
    rows = []
    for view in views:
        excluded = view.facts.log.excluded
        rows += [heading_row(view.settings.heading)] * bool(excluded and len(views) > 1)
        rows += [Row([str(each.row), each.subject, each.reason]) for each in excluded]
    headings = [Heading("Row"), Heading("Subject", "left"), Heading("Reason", "left")]
    return Table("Rows excluded for a missing value", headings, rows)
