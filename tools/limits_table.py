"""The rows of the manual's table of limits, from the limits that the code holds."""

from reportgen.analysis import covariates, workload
from reportgen.load import limits as data
from reportgen.simulate import workload as simulated
from reportgen.simulate.covariates import MOST_COVARIATES
from reportgen.study import limits


def limit_rows() -> list[list[str]]:
    keys: dict[int, list[str]] = {}
    for key, limit in limits.KEY_LIMITS.items():
        keys.setdefault(limit.most, []).append(f"`{key}`")
    most = {
        **{", ".join(keys[each]): each for each in sorted(keys)},
        "Entries of any other list or table": limits.OTHER_LISTS.most,
        "Values of one column in `where`": limits.INNER_LISTS.most,
        "`--workers` (in `simulate` on Windows, 61 are used at most)": limits.WORKERS.most,
        "Analyses, counted once for each population and parameter": limits.ANALYSES.most,
        "Outputs, counted once for each analysis": limits.OUTPUTS.most,
        "Rows in a data file, and subjects counted by `count`": data.MAX_ROWS,
        "Bytes in a data file, after decompression": data.MAX_BYTES,
        "Cells that a sheet spans": data.MAX_SHEET_CELLS,
        "Groups in an analysis": data.MAX_GROUPS,
        "Values of a column in `subgroups`": workload.SUBGROUPS.most,
        "Categories of a covariate": covariates.MOST_CATEGORIES,
        "Coefficients of `covariates`, or of `adjust`": workload.COEFFICIENTS.most,
        "Coefficients of `covariates`, with `bootstrap`": workload.REFITTED_COEFFICIENTS.most,
        "(Landmarks + quantiles, at each profile too) × levels × groups": workload.ESTIMATES.most,
        "`resamples` × subjects × estimates, for a bootstrap": simulated.RESAMPLING.most,
        "`draws` × subjects, for `beta-product-mc`": simulated.DRAWING.most,
        "`coverage_replicates` × subjects": workload.SIMULATED_SUBJECTS.most,
        "Design: each of `sizes`": simulated.MOST_SUBJECTS,
        "Design: a size under progressive censoring": simulated.PROGRESSIVE_SUBJECTS.most,
        "Design: `covariates`": MOST_COVARIATES,
        "Design: scenarios × sizes × targets × levels × methods": simulated.SIMULATED_ROWS.most,
    }
    return [[what, f"{number:,}"] for what, number in most.items()]
