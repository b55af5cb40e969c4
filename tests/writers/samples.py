"""Synthetic outputs of each awkward kind."""

from dataclasses import replace
from functools import cache

from reportgen.outputs.document import Bar, Cell, Figure, Heading, Row, Scale, Table, heading_row
from reportgen.outputs.figures.style import new_figure, styled, svg
from reportgen.outputs.standalone import Standalone
from reportgen.text.inline import script
from reportgen.text.notation import typeset

AWKWARD = r"{a} \par <b>&amp; Å ≥ 5 µg"
ARABIC, HEBREW = "العلاج الجديد", "טיפול חדש"
SOURCE = "Source: adtte.xpt; cut-off 2024-01-31; study.toml"
FOOTNOTE = "Subjects alive at the cut-off are censored."

SUMMARY = Standalone(
    "14.2.1.1",
    ["Overall survival", AWKWARD],
    [
        Table(
            "",
            [
                Heading("", "left"),
                Heading("Drug\n(N = 315)", above="Arm"),
                Heading("Placebo\n(N = 304)", above="Arm"),
                Heading("", "plot", scale=Scale(((0, "0"), (0.5, "12"), (1, "24")))),
            ],
            [
                heading_row("Time to the event"),
                Row(
                    ["Median", "1.5", Cell("9.25", "a"), Cell(plot=Bar(0.1, 0.6, 0.3))], indent=True
                ),
                Row(
                    [AWKWARD, "120.125", "77.5", Cell(plot=Bar(0.2, 1, 0.7, True, (0.5,)))],
                    "shaded",
                ),
                Row([typeset("$χ^2$ of $r_e$"), Cell("both", span=2, strong=True)], "total"),
            ],
            [script("a") + "\u00a0A located note."],
        )
    ],
    [FOOTNOTE],
    protocol="P-001",
    status="draft",
    source=SOURCE,
)


def listing(rows):
    headings = [Heading("Subject", "left"), Heading("Time"), Heading("Reason", "left")]
    reasons = ["Alive at the cut-off", "Death", "Withdrew consent after a long talk. " * 5]
    body = [Row([f"S-{row:04}", f"{row / 7:.1f}", reasons[row % 9 // 4]]) for row in range(rows)]
    return replace(SUMMARY, number="16.2.6", word="Listing", blocks=[Table("", headings, body)])


WIDE = replace(
    SUMMARY,
    number="14.2.1.2",
    paper="a4",
    blocks=[
        Table(
            "",
            [Heading("Row", "left"), *(Heading(f"H{n:02}", above=f"G{n // 3}") for n in range(24))],
            [Row([f"R{row}", *(f"{row}.1234{n:02}" for n in range(24))]) for row in range(3)],
        )
    ],
)
WORDY = replace(
    SUMMARY,
    number="14.2.1.3",
    footnotes=[f"Note {number}. " + "It goes on and on. " * 30 for number in range(14)],
    source=SOURCE + "; and more" * 20,
)


@cache
def drawing(*labels):
    with styled():
        figure = new_figure(3)
        axes = figure.subplots()
        for slope, label in enumerate(labels):
            axes.plot([0, 1, 2], [0, slope, 2], marker="o", label=label)
        axes.set_ylabel("Turned label")
        axes.legend()
        return svg(figure)


def figure(*labels):
    block = Figure("curve", "", [typeset("With $χ^2$.")], alt="Two lines rise.")
    figures = {"curve": drawing(*labels)}
    return replace(SUMMARY, number="14.2.2.1", blocks=[block], figures=figures, landscape=True)
