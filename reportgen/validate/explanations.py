"""The papers' misprints, and where SAS and R give something else."""

from collections.abc import Sequence

from reportgen.outputs.document import Heading, Paragraph, Row, Section, Table
from reportgen.text.notation import typeset
from reportgen.validate.checks import FAILED, Check
from reportgen.validate.differences import DIFFERENCES, HEADINGS
from reportgen.validate.listing import block_title, computed_text
from reportgen.validate.sources import SOURCES

_CAUSES = (
    "In Table 6 of Slud et al., columns 7 and 13 were computed at event times from "
    "$Ŝ/(4r − d)$, where the paper defines $Ŝ/(4(r − d))$; no interval changes. In column 5, "
    "0.44259 is cut off rather than rounded. Table 5 has a misplaced decimal point. The other "
    "cells are isolated: the rules that give every neighbouring cell give another value there.",
    "Chen and Chang print a limit of −4.99 for times in whole months, where the exact limit is "
    "−5. Their simulation is reproduced only in part: mean lengths differ by some percent, and "
    "coverage under a wrong model by up to 0.2. The command “reportgen simulate chen-chang-2007” "
    "sets every cell beside the product's.",
    "One misprint is in a formula. Fay et al. (section 3.4) give the denominator of Greenwood's "
    "sum as $Y(1 − Y)$; it is $Y(Y − 1)$.",
)


def misprints_section(checks: Sequence[Check]) -> Section:
    misprinted = [check for check in checks if check.corrected]
    rows = [
        Row(
            [
                SOURCES[check.source].title.partition(" (")[0],
                typeset("{}, {}{}", block_title(check), check.item, _side(check)),
                check.reference.replace("-", "−"),
                check.corrected.replace("-", "−"),
                computed_text(check),
            ],
            "alert" if check.verdict == FAILED else "plain",
        )
        for check in misprinted
    ]
    headings = [Heading("Paper", "left"), Heading("Place", "left")]
    headings += [Heading(each, "centre") for each in ("Printed", "Right", "Computed now")]
    lead = (
        f"{len(misprinted)} printed values do not follow from their own paper's definitions. The "
        "product computes the right value, and each of these checks is judged against that."
    )
    paragraphs = [Paragraph(typeset(text)) for text in (lead, *_CAUSES)]
    table = Table("Printed and right values", headings, rows)
    return Section("The papers' misprints", [*paragraphs, table])


def _side(check: Check) -> str:
    return f", {check.quantity} limit" if check.quantity in ("lower", "upper") else ""


def differences_section() -> Section:
    lead = (
        "SAS and R differ from each other in their defaults. The study key “convention” chooses "
        "whose to follow, SAS's unless it says “r”, and the appendix states the rules in force."
    )
    headings = [Heading(each, "left") for each in HEADINGS]
    table = Table("Where the numbers differ", headings, [Row(each) for each in DIFFERENCES])
    return Section("Known differences from SAS and R", [Paragraph(lead), table])
