"""The data section: every row accounted for, and every reading decision."""

from reportgen.analysis.stored import View
from reportgen.outputs.document import Block, Heading, Row, Section, Table
from reportgen.text.numbers import count


def data_section(view: View) -> Section:
    log = view.facts.log
    rows = [
        Row(["Rows read", count(log.rows_read)]),
        *(
            Row([f"Removed: {reason}", count(number)], indent=True)
            for reason, number in log.removed
        ),
        Row(["Subjects analysed", count(view.table("counts")["subjects"].sum())], "total"),
    ]
    blocks: list[Block] = [
        Table("From rows to subjects", [Heading("Step", "left"), Heading("Number")], rows),
        Table(
            "How the data were read",
            [Heading("Item", "left"), Heading("Reading", "left")],
            [Row(decision) for decision in log.decisions],
        ),
    ]
    if log.excluded:
        headings = [Heading("Row"), Heading("Subject", "left"), Heading("Reason", "left")]
        rows = [Row([str(each.row), each.subject, each.reason]) for each in log.excluded]
        blocks.append(Table("Rows excluded for a missing value", headings, rows))
    return Section("Data", blocks)
