"""An analysis's data: every row accounted for, and every reading decision."""

from reportgen.analysis.stored import View
from reportgen.outputs.appendix.output import Output
from reportgen.outputs.document import Heading, Row, Table
from reportgen.text.numbers import count


def _flow(view: View) -> list[Table]:
    log = view.facts.log
    rows = [
        Row(["Rows read", count(log.rows_read)]),
        *(
            Row([f"Removed: {reason}", count(number)], indent=True)
            for reason, number in log.removed
        ),
        Row(["Subjects analysed", count(view.total("subjects"))], "total"),
    ]
    return [Table("From rows to subjects", [Heading("Step", "left"), Heading("Number")], rows)]


def _reading(view: View) -> list[Table]:
    headings = [Heading("Item", "left"), Heading("Reading", "left")]
    rows = [Row(decision) for decision in view.facts.log.decisions]
    return [Table("How the data were read", headings, rows)]


def _excluded(view: View) -> list[Table]:
    headings = [Heading("Row"), Heading("Subject", "left"), Heading("Reason", "left")]
    rows = [Row([str(each.row), each.subject, each.reason]) for each in view.facts.log.excluded]
    return [Table("Rows excluded for a missing value", headings, rows)]


SUBJECT_FLOW = Output("subject-flow", "table", "From rows to subjects", _flow)
READING = Output("reading", "table", "How the data were read", _reading)
EXCLUDED = Output(
    "excluded-rows", "table", "Rows excluded for a missing value", _excluded, otherwise="No row."
)
