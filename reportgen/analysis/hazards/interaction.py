"""For each column of subgroups, the test that the hazard ratio is the same in all of them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.analysis.covariates import categories_of
from reportgen.analysis.findings import Findings, Result
from reportgen.analysis.hazards.arms import Arms, against_reference
from reportgen.analysis.hazards.cox import COX, empty_side
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation
from reportgen.analysis.rows import flagged, with_test
from reportgen.analysis.subgroups import has_subgroups
from reportgen.stats.arrays import Floats
from reportgen.stats.hazards.interaction import Interaction, interaction

ESTIMAND = TABLE = "interaction"
# The models hold a few arrays of subjects by coefficients: about half a gigabyte at this size.
MOST_CELLS = 10_000_000


def _interactions(trial: Prepared) -> Findings:
    found, table = Findings(), []
    for group in trial.compared:
        arms = against_reference(trial, group).labelled(estimand=ESTIMAND, method=COX.identifier)
        for column in dict.fromkeys(trial.settings.subgroups):
            position, _ = categories_of(trial.subjects.columns[column], arms.kept)
            row, terms = _test(arms.labelled(given=column), position)
            found.results.append(row)
            table.append({"group": group, "given": column} | terms._asdict())
    found.add_rows(TABLE, pd.DataFrame(table).drop(columns="unbounded"))
    return found


def _test(arms: Arms, position: Floats) -> tuple[Result, Interaction]:
    subjects, kept = arms.trial.subjects, arms.kept & ~np.isnan(position)
    row = arms.blank if (kept == arms.kept).all() else flagged(arms.blank, "subgroup-missing")
    coefficients = 2 * len(np.unique(position[kept])) - 1
    if arms.trial.settings.ties == "discrete":  # which holds their products too
        coefficients += coefficients**2 // 2
    too_large = "model-too-large" * (int(kept.sum()) * coefficients > MOST_CELLS)
    if reason := empty_side(replace(arms, kept=kept)) or too_large:
        return flagged(row, reason), Interaction(np.nan, np.nan, 0)
    terms = interaction(
        subjects.time[kept],
        subjects.event[kept],
        arms.arm[kept] == 1,
        position[kept].astype(np.intp),
        arms.trial.settings.ties or "breslow",
    )
    if not terms.freedom:
        return flagged(row, "one-subgroup"), terms
    row = with_test(row, terms.test)
    return flagged(row, "sparse-subgroup") if terms.unbounded else row, terms


INTERACTIONS = Calculation(
    estimands=(ESTIMAND,),
    compute=_interactions,
    applies=has_subgroups,
)
