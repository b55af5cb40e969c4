"""How coverage is simulated and what it cannot know, said once for all the analyses.

The figures in the text are those that `make coverage-check` prints.
"""

from collections.abc import Sequence

from reportgen.analysis.coverage import COVERAGE
from reportgen.analysis.stored import View
from reportgen.outputs.document import Block, Paragraph, Section
from reportgen.simulate.fitted import FEWEST_EVENTS
from reportgen.simulate.table import MARK_CHANCE
from reportgen.text.inline import italic
from reportgen.text.numbers import short

TITLE = "Simulated coverage"
ANCHOR = "method-simulated-coverage"

_MODEL = (
    "Coverage is how often an interval holds the true value. To estimate it, lifetimes are drawn "
    "from a piecewise constant hazard fitted to each group, and rounded up as the group's times "
    "are. Censoring is independent, and follows the group's reverse Kaplan–Meier curve. A trial "
    "without an interval counts as a miss. A limit that is not reached counts as infinite, but "
    "lengths are measured only to the end of follow-up. A method falls short if it misses more "
    "often than its level allows, in all or on one side, by a one-sided binomial test at "
    f"{short(MARK_CHANCE)}. A landmark with fewer than {FEWEST_EVENTS} events before it gets no "
    "figure. The figures change no result, and there are things that they cannot know."
)
_CAVEATS = {
    "The model is an estimate.": (
        "Another trial of the same design would give other figures. Near the start and the end of "
        "follow-up they vary between trials by up to about 6 percentage points (one standard "
        "deviation), far more than their Monte Carlo error of about 1 point. Nor can the model "
        "reveal informative censoring."
    ),
    "The true values are those of the recorded times.": (
        "If events are found only at visits, the figures concern the time to the visit, not to the "
        "event. With visits every 2 months, a large trial can report 99% while the unrounded "
        "median is covered 60% of the time."
    ),
    "Each figure is for a method chosen beforehand.": (
        "Taking the best lower limit of all the methods afterwards errs two to three times as "
        "often as the 2.5% that a 95% interval allows. The figures are no ground for changing the "
        "primary method."
    ),
}


def coverage_caveats(views: Sequence[View]) -> list[Block]:
    """A section for the methods, if any analysis has a simulation."""
    if not any(view.has(COVERAGE) for view in views):
        return []
    points = [Paragraph(italic(lead) + " " + text) for lead, text in _CAVEATS.items()]
    return [Section(TITLE, [Paragraph(_MODEL), *points], anchor=ANCHOR)]
