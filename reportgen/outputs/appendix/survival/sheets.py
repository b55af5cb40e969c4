"""Which results each side-by-side display holds."""

import math
from dataclasses import dataclass

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.paging import chunks
from reportgen.stats.method import Method
from reportgen.stats.registry import BANDS, ONE_SAMPLE


@dataclass(frozen=True)
class IntervalSheet:
    """One side-by-side table: a row per method, and a panel per group and target."""

    estimand: str
    level: float
    panels: tuple[tuple[str, float], ...]  # group, and p or time

    @property
    def across_times(self) -> bool:
        return len({at for _, at in self.panels}) > 1

    def primary(self, view: View) -> str:
        choice = view.facts.choice
        return choice.primary if self.estimand == "quantile" else choice.survival_primary

    def titles(self, view: View) -> list[str]:
        return [view.moment(at) if self.across_times else group for group, at in self.panels]

    def rows(self, view: View) -> list[tuple[Method, list[Result]]]:
        """Each method that has results here, with one per panel."""
        found = {
            (result.method, result.group, result.at): result
            for result in view.results(self.estimand)
            if result.level == self.level or math.isnan(result.level)
        }
        return [
            (ONE_SAMPLE.get(each) or BANDS[each], [found[each, *panel] for panel in self.panels])
            for each in view.facts.choice.computed
            if (each, *self.panels[0]) in found
        ]


def sheets(view: View, abreast: int) -> list[IntervalSheet]:
    """The median, then each landmark. A single group's landmarks stand next to each other."""
    p, landmarks = featured_quantile(view.settings), view.settings.at or ()
    medians = chunks([(group, p) for group in view.groups], abreast)
    if len(view.groups) == 1:
        rates = chunks([(view.groups[0], time) for time in landmarks], abreast)
    else:
        across = [[(group, time) for group in view.groups] for time in landmarks]
        rates = [part for panels in across for part in chunks(panels, abreast)]
    return [
        IntervalSheet(estimand, level, panels)
        for estimand, parts in (("quantile", medians), ("survival", rates))
        for level in view.settings.levels
        for panels in parts
    ]
