"""The checks as table rows: an estimate and its limits share a line."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from math import inf, isfinite, isnan

from reportgen.outputs.document import Cell, Heading, Row, Table, heading_row
from reportgen.outputs.footnotes import Footnotes
from reportgen.text.notation import typeset
from reportgen.text.numbers import NOT_ESTIMABLE, fixed
from reportgen.validate.checks import FAILED, NOT_RUN, PASSED, Check

_HEADINGS = (
    Heading("Item", "left"),
    Heading("Reference", "centre"),
    Heading("Computed now", "centre"),
    Heading("Diff.", "centre"),
    Heading("Tol.", "centre"),
    Heading("Verdict", "centre"),
)
_DIGITS = 5
# A reference value up to this long is printed as its source has it.
_SHORT = 6
_NONE = "—"


def listing(checks: Sequence[Check]) -> Table:
    rows, footnotes = [], Footnotes()
    for title, block in groupby(checks, key=block_title):
        rows.append(heading_row(title))
        rows += [_row(line, footnotes) for line in _lines(list(block))]
    return Table("", _HEADINGS, rows, footnotes.notes())


def block_title(check: Check) -> str:
    if check.method is None:
        return check.subject
    return typeset("{}: {}", check.subject, typeset(check.method.name))


def reference_text(check: Check) -> str:
    text = check.reference
    return _significant(float(text)) if len(text) > _SHORT else _signs(text)


def computed_text(check: Check) -> str:
    """Beside a printed value, with two more decimals."""
    value, expected = check.computed, check.corrected or check.reference
    if check.not_run or check.error:
        return _NONE
    if not isfinite(value):
        return _signs(str(value)) if "inf" in expected and not isnan(value) else NOT_ESTIMABLE
    if len(expected) > _SHORT or "." not in expected or check.difference < 1e-9:
        return _significant(value)
    return fixed(value, len(expected.partition(".")[2]) + 2)


def _lines(checks: list[Check]) -> Iterator[list[Check]]:
    lines: dict[str, list[Check]] = {}
    for check in checks:
        lines.setdefault(check.item, []).append(check)
    for line in lines.values():
        # A p-value after an interval would make the table too wide for the page.
        crowded = len(line) > 3 and line[-1].quantity == "p_value"
        yield from (line[:-1], line[-1:]) if crowded else (line,)


def _row(line: list[Check], footnotes: Footnotes) -> Row:
    verdicts = {check.verdict for check in line}
    verdict = next(each for each in (FAILED, NOT_RUN, PASSED) if each in verdicts)
    worst = max(line, key=_strain)
    misprint = any(check.corrected for check in line)
    mark = footnotes.mark("A misprint, judged against the right value.") if misprint else ""
    reason = worst.error or (worst.not_run and f"It {worst.not_run}.")
    cells = [
        Cell(line[0].item),
        Cell(_joined(line, reference_text), mark),
        Cell(_NONE if reason else _joined(line, computed_text)),
        Cell(_size(worst.difference)),
        Cell(_size(worst.tolerance)),
        Cell(verdict, footnotes.mark(reason) if reason else ""),
    ]
    return Row(cells, "alert" if verdict == FAILED else "plain", indent=True)


def _strain(check: Check) -> tuple[bool, float, float]:
    """Orders a line's values by how much of their tolerance they use."""
    share = check.difference / check.tolerance if check.tolerance else 0
    return check.verdict == FAILED, 0 if isnan(share) else share, check.tolerance


def _joined(line: list[Check], text: Callable[[Check], str]) -> str:
    """Such as 0.5 (0.2, 0.7), p 0.03."""
    values = {check.quantity: text(check) for check in line}
    limits = ""
    if values.keys() & {"lower", "upper"}:
        limits = f"({values.pop('lower', _NONE)}, {values.pop('upper', _NONE)})"
    p = f"p {values.pop('p_value')}" if "p_value" in values else ""
    numbers = " ".join(filter(None, [", ".join(values.values()), limits]))
    return ", ".join(filter(None, [numbers, p]))


def _significant(value: float) -> str:
    tiny = 0 < abs(value) < 0.1
    return _signs(f"{value:.{_DIGITS - 2 * tiny}g}".replace("e-0", "e-"))


def _size(value: float) -> str:
    if isnan(value):
        return _NONE
    if value == inf or value == 0 or value >= 1e-4:
        return _signs(f"{value:.2g}")
    return _signs(f"{value:.0e}".replace("e-0", "e-"))


def _signs(text: str) -> str:
    return text.replace("-", "−").replace("inf", "∞")
