"""The listing: each subject's time, what ended it, and why."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.analysis.stored import View
from reportgen.load.subjects import Subjects
from reportgen.outputs.document import Heading, Row, Table
from reportgen.outputs.groups import with_size

LABELS = ("subject", "time", "outcome", "reason", "event", "competing-event", "censored")


def listing_tables(view: View, subjects: Subjects, labels: Mapping[str, str]) -> list[Table]:
    """A table for each group, in the order of the data file."""
    outcomes = np.where(
        subjects.event, labels.get("event", "Event"), labels.get("censored", "Censored")
    ).astype(object)
    censored = ~subjects.event
    if subjects.competing is not None:
        outcomes[subjects.competing] = labels.get("competing-event", "Competing event")
        censored &= ~subjects.competing
    columns = [subjects.identifiers, np.array(list(map(view.time, subjects.time))), outcomes]
    headings = [
        Heading(labels.get("subject", "Subject" if view.settings.subject else "Row"), "left"),
        Heading(labels.get("time", view.in_unit("Time"))),
        Heading(labels.get("outcome", "Outcome"), "left"),
    ]
    described, why_censored = (
        _texts(each, len(censored)) for each in (subjects.description, subjects.censoring_reason)
    )
    reasons = np.where(censored & (why_censored != ""), why_censored, described)
    if (reasons != "").any():
        columns.append(reasons)
        headings.append(Heading(labels.get("reason", "Reason"), "left"))
    cells = np.column_stack([column.astype(object) for column in columns])
    return [
        Table(
            with_size(view, group, " "),
            headings,
            [Row(list(map(str, row))) for row in cells[subjects.group == position]],
        )
        for position, group in enumerate(view.groups)
    ]


def _texts(kinds: pd.Categorical | None, size: int) -> NDArray[np.object_]:
    if kinds is None:
        return np.full(size, "", dtype=object)
    names = [*map(str, kinds.categories), ""]  # the code of a missing kind is -1
    return np.asarray(np.array(names, dtype=object)[kinds.codes])
