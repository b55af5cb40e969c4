"""The difference in the event-free rate at each landmark."""

from dataclasses import replace

from reportgen.analysis.compare.rows import filled
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.quantiles.comparison import others, reference_of
from reportgen.stats.points import points_at
from reportgen.stats.survival.differences import melded_difference, wald_difference


def landmark_differences(trial: Prepared) -> Findings:
    found = Findings()
    if not trial.landmarks:
        return found
    reference, levels = reference_of(trial), trial.settings.levels
    points = {group: points_at(table, trial.landmarks) for group, table in trial.tables.items()}
    for group in others(trial):
        pair = points[group], points[reference]
        beyond = {"beyond-follow-up": pair[0].beyond_follow_up | pair[1].beyond_follow_up}
        blank = Result(group=group, reference=reference, estimand="survival-difference")
        by_method = {
            "wald": wald_difference(*pair, levels),
            "melded": melded_difference(*pair, levels, trial.settings.grouping),
        }
        for method, intervals in by_method.items():
            for level, interval in zip(levels, intervals, strict=True):
                if trial.settings.beyond == "last-value":
                    interval = replace(interval, flags=interval.flags | beyond)
                else:
                    interval = interval.unless(beyond)
                found.results += [
                    filled(replace(blank, at=time, method=method, level=level), interval, index)
                    for index, time in enumerate(trial.landmarks)
                ]
    return found
