"""Figures of the comparison between groups."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from reportgen.analysis.stored import View
from reportgen.outputs.figures.compare.bands import bands_figure
from reportgen.outputs.figures.compare.covariate import covariate_figure
from reportgen.outputs.figures.compare.dispersion import dispersion_figure
from reportgen.outputs.figures.compare.forest import forest_plot
from reportgen.outputs.figures.compare.plan import (
    band_parts,
    covariate_parts,
    covariates,
    dispersion_parts,
    forest_parts,
)


def comparison_figures(view: View) -> Iterator[tuple[str, Figure]]:
    """Each figure with its name, which is unique within the analysis."""
    for name, rows in forest_parts(view).items():
        yield name, forest_plot(view, rows)
    for covariate in covariates(view):
        for name, (bands, groups) in band_parts(view, covariate).items():
            yield name, bands_figure(view, covariate, bands, groups)
        for name, groups in covariate_parts(view, covariate).items():
            yield name, covariate_figure(view, covariate, groups)
    for name, panels in dispersion_parts(view).items():
        yield name, dispersion_figure(view, panels)
