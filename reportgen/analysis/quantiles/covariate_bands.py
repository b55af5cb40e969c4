"""What the appendix says of the covariates themselves: centres, ranges, and curves by band."""

import numpy as np
import pandas as pd

from reportgen.analysis.covariates import Covariate, CovariateSet, value_text
from reportgen.analysis.curves import visible_steps
from reportgen.analysis.findings import Findings
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.procedure import Calculation, between_groups
from reportgen.stats.arrays import Bools
from reportgen.stats.life_table import life_table


def _describe(trial: Prepared) -> Findings:
    design = trial.covariates
    if design is None:
        return Findings()
    groups = {group: trial.members(group) for group in trial.tables}
    facts = {
        "covariates": {each.name: list(each.categories) for each in design.covariates},
        "stated_centre": design.stated,
        "usual_profile": design.usual,
        # A list, because the order is the study's.
        "profiles": [[label, values] for label, values in design.profiles.items()],
        "missing_covariate": {
            g: int((rows & ~design.complete).sum()) for g, rows in groups.items()
        },
    }
    found = Findings(facts=facts)
    if not design.complete.any():
        return found
    for covariate in design.covariates:
        bands = _bands(covariate, design)
        for group, rows in groups.items():
            values = covariate.values[rows & design.complete]
            if len(values) == 0:
                continue
            labels = {"covariate": covariate.name, "group": group}
            span = {"minimum": values.min(), "maximum": values.max()}
            found.add_rows("covariate-ranges", pd.DataFrame([labels | span]))
            for order, (band, inside) in enumerate(bands.items()):
                if (rows & inside).any():
                    curve = labels | {"order": order, "band": band} | _curve(trial, rows & inside)
                    found.add_rows("curves-by-band", pd.DataFrame(curve))
    return found


def _bands(covariate: Covariate, design: CovariateSet) -> dict[str, Bools]:
    """Each category, or the two sides of the stated centre or else of the median."""
    values = np.where(design.complete, covariate.values, np.nan)
    if covariate.categories:
        return {f"= {each}": values == index for index, each in enumerate(covariate.categories)}
    known = values[design.complete]
    cut = float(design.stated.get(covariate.name, np.nan))
    if not known.min() <= cut < known.max():
        cut = float(np.quantile(known, 0.5, method="lower"))
    if cut == known.max():
        cut = float(known.max(where=known < cut, initial=known.min()))
    return {f"≤ {value_text(cut)}": values <= cut, f"> {value_text(cut)}": values > cut}


def _curve(trial: Prepared, rows: Bools) -> dict[str, object]:
    table = life_table(trial.subjects.time[rows], trial.subjects.event[rows])
    time, survival = table.time[0], table.survival[0]
    kept = visible_steps(time, survival)
    return {"subjects": table.subjects, "time": time[kept], "survival": survival[kept]}


COVARIATES = Calculation(tables=_describe, applies=between_groups)
