"""Which intervals for a difference of quantiles an analysis computes, and why it leaves any out."""

from reportgen.analysis.choice import too_costly
from reportgen.analysis.prepared import Prepared
from reportgen.stats.compare.quantile_methods import METHODS
from reportgen.stats.quantiles.pair import MODELS


def choose_comparisons(trial: Prepared) -> tuple[list[str], dict[str, str]]:
    """The identifiers to compute, and those left out with the reason."""
    asked = trial.settings.methods
    largest = max(table.subjects for table in trial.tables.values())
    computed, left_out = [], {}
    for method in METHODS:
        name = method.identifier
        if "quantile-difference" not in method.estimands or (
            asked is not None and name not in asked
        ):
            continue
        if len(trial.tables) == 1:
            # `bootstrap` is also a method for one group.
            if asked is not None and name != "bootstrap":
                left_out[name] = "It compares groups, and this analysis has only one."
        elif name in MODELS and not trial.settings.covariates:
            left_out[name] = "It needs covariates, and the study names none."
        elif asked is None and (reason := too_costly(method, largest)):
            left_out[name] = reason
        else:
            computed.append(name)
    return computed, left_out
