"""The stored coverage of an analysis, a group and a target at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from reportgen.analysis.coverage import COVERAGE
from reportgen.analysis.stored import View
from reportgen.outputs.held_level import group_facts, why_no_figure
from reportgen.outputs.paging import chunks
from reportgen.stats.method import Method
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.numbers import quantile_name


@dataclass(frozen=True, eq=False)
class Panel:
    """One group's quantile, or its rate at one landmark."""

    group: str
    title: str
    rows: pd.DataFrame  # one for each method


def panels_of(view: View, *estimands: str) -> list[Panel]:
    """Those that the data support, group by group."""
    if not view.has(COVERAGE):
        return []
    panels = []
    for group, facts in group_facts(view).items():
        for estimand in estimands:
            stored = view.table(COVERAGE, scenario=group, estimand=estimand)
            for at in sorted(set(stored["at"])):
                title = quantile_name(at) if estimand == "quantile" else view.moment(at)
                if not why_no_figure(facts, estimand, at):
                    rows = stored[stored["at"] == at]
                    panels.append(Panel(group, title[0].upper() + title[1:], rows))
    return panels


def in_parts(panels: Sequence[Panel], at_most: int) -> list[tuple[Panel, ...]]:
    """Runs of at most so many panels, which keep each group's together."""
    owners = [panel.group for panel in panels]
    widest = max(map(owners.count, owners), default=1)
    runs = chunks(list(dict.fromkeys(owners)), max(at_most // widest, 1))
    return [tuple(panel for panel in panels if panel.group in run) for run in runs]


def methods_in(panels: Sequence[Panel]) -> list[Method]:
    """In the registry's order."""
    simulated = {name for panel in panels for name in panel.rows["method"]}
    return [method for name, method in ONE_SAMPLE.items() if name in simulated]
