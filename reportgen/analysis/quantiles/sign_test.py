"""The sign test behind Brookmeyer and Crowley's interval: its scores at the limits."""

import numpy as np
import pandas as pd

from reportgen.analysis.construction import STORED_WHOLE_UP_TO
from reportgen.analysis.findings import Findings, Result
from reportgen.stats.life_table import LifeTable
from reportgen.stats.points import points_at
from reportgen.stats.quantiles.sign_test import scores


def sign_test(table: LifeTable, interval: Result) -> Findings:
    """The scores summed at each limit and, for a table not too long, row by row."""
    found = Findings()
    limits = np.minimum([interval.lower, interval.upper], table.last_time[0])
    for tested in np.unique(limits[np.isfinite(limits)]).tolist():
        score = scores(table, tested)
        later = score.event[0] == 1
        labels = {"group": interval.group, "tested": tested}
        summary = {
            "events_up_to": table.events[0, ~later].sum(),
            "censored_up_to": table.censored[0, ~later].sum(),
            "censored_scores": (table.censored * score.censored)[0, ~later].sum(),
            "later": table.events[0, later].sum() + table.censored[0, later].sum(),
            "mean_score": score.mean[0],
            "survival": points_at(table, tested).survival[0, 0],
        }
        found.add_rows("sign-test", pd.DataFrame([labels | summary]))
        if table.time.shape[1] <= STORED_WHOLE_UP_TO:
            rows = {
                "time": table.time[0],
                "events": table.events[0],
                "event_score": score.event[0],
                "censored": table.censored[0],
                "censored_score": score.censored[0],
            }
            found.add_rows("sign-test-scores", pd.DataFrame({**labels, **rows}))
    return found
