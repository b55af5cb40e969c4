"""What the public functions return."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from reportgen.analysis.compute import results_only
from reportgen.analysis.construction import table_name
from reportgen.analysis.incidence.cumulative import AALEN_JOHANSEN, INCIDENCE
from reportgen.analysis.prepared import Prepared
from reportgen.analysis.stored import Stored, View, store
from reportgen.errors import InputError
from reportgen.load.warnings import study_doubts
from reportgen.study.model import Study
from reportgen.text.tables import aligned

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Results:
    """The results of one or more analyses. `analyze` and `intervals` make it.

    Where there are several analyses, the methods need the name of one in `analysis`.

    Attributes
    ----------
    table : DataFrame
        Every result, in the columns of `results.csv`.
    summary : DataFrame
        Each group's quantiles and rates by the primary method.
    warnings : list of str
        What to check in how the data were read.
    """

    def __init__(self, study: Study, trials: list[Prepared]) -> None:
        self._study = study
        self._trials = trials
        self._table = results_only(trials)

    @property
    def table(self) -> pd.DataFrame:
        """Every result, in the columns of `results.csv`."""
        return self._table.copy()

    @property
    def summary(self) -> pd.DataFrame:
        """The rows of `table` that hold each group's primary intervals."""
        table = self._table
        keep = pd.Series(False, index=table.index)
        for trial in self._trials:
            own, choice = table["analysis"] == trial.settings.name, trial.choice
            primaries = {"quantile": choice.primary, "survival": choice.survival_primary}
            primaries[INCIDENCE] = AALEN_JOHANSEN.identifier
            keep |= own & (table["method"] == table["estimand"].map(primaries))
        return table[keep].drop(columns=["reference", "given", "p_value"]).reset_index(drop=True)

    @property
    def warnings(self) -> list[str]:
        """What to check in how the data were read, each with the setting that settles it."""
        return study_doubts([trial.subjects for trial in self._trials])

    def construction(self, method: str, *, analysis: str | None = None) -> pd.DataFrame:
        """The columns from which one group's limits were read.

        Parameters
        ----------
        method : str
            The identifier of an interval that was computed.
        analysis : str, optional
            Its name, if there are several.

        Returns
        -------
        DataFrame
            A block of rows for each group, level and quantile or landmark.

        Examples
        --------
        >>> from reportgen import intervals
        >>> found = intervals([1, 2, 3], [1, 1, 1], quantiles=[0.5], at=[], methods=["peto"])
        >>> found.construction("peto")["time"].tolist()[-2:]
        [2, 3]
        """
        view = self._view(analysis)
        if view.settings.competing_values:
            _check("method", method, [AALEN_JOHANSEN.identifier])
            return view.table("life-table").copy()
        _check("method", method, [m for m in view.facts.choice.computed if view.has(table_name(m))])
        return view.table(table_name(method)).copy()

    def plot_curves(self, ax: "Axes | None" = None, *, analysis: str | None = None) -> "Axes":
        """Draw the Kaplan-Meier curves with the primary limits, on `ax` or the current axes.

        With competing events, the curves are the cumulative incidence.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
        analysis : str, optional
            Its name, if there are several.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> found.plot_curves().figure.savefig("curves.png")  # doctest: +SKIP
        """
        from reportgen.outputs.figures import incidence, kaplan_meier

        view, axes = self._view(analysis), _axes(ax)
        (incidence if view.settings.competing_values else kaplan_meier).draw_with_legend(axes, view)
        return axes

    def plot_intervals(
        self,
        ax: "Axes | None" = None,
        *,
        group: str | None = None,
        at: float | None = None,
        analysis: str | None = None,
    ) -> "Axes":
        """Draw every method's interval for a group's median or, with `at`, for a landmark's rate.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default the current axes.
        group : str, optional
            By default the first.
        at : float, optional
            One of the landmark times.
        analysis : str, optional
            Its name, if there are several.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> found.plot_intervals(group="Placebo", at=12)  # doctest: +SKIP
        """
        from reportgen.outputs.figures.intervals import draw_intervals

        view = self._view(analysis)
        if view.settings.competing_values:
            raise InputError(
                "With competing events there is one interval, so there are none to set side by "
                "side. `plot_curves` draws it, and `summary` has its limits."
            )
        group = view.groups[0] if group is None else str(group)
        _check("group", group, list(view.groups))
        if at is not None:
            _check("landmark", at, list(view.settings.at or ()))
        axes = _axes(ax)
        draw_intervals(axes, view, group, at)
        return axes

    def __repr__(self) -> str:
        return aligned(self.summary) + self._rest()

    def _repr_html_(self) -> str:
        from reportgen.outputs.summary_table import standard_tables
        from reportgen.writers.notebook import notebook_table

        tables = [table for view in self._stored.analyses for table in standard_tables(view)]
        return "".join(map(notebook_table, tables)) + f"<p>{self._rest()}</p>"

    def _rest(self) -> str:
        return f"All {len(self._table):,} results are in .table."

    @cached_property
    def _stored(self) -> Stored:
        # The appendix's own tables, less the parts that no method here shows.
        trials = [
            replace(trial, settings=trial.settings.model_copy(update={"sections": ()}))
            for trial in self._trials
        ]
        return Stored(store(self._study, {}, trials).__getitem__)

    def _view(self, analysis: str | None) -> View:
        names = [trial.settings.name for trial in self._trials]
        if analysis is None and len(names) > 1:
            raise InputError(f"There are several analyses: give one of {names} as `analysis`.")
        _check("analysis", analysis or names[0], names)
        return self._stored.analyses[names.index(analysis or names[0])]


def _check(kind: str, value: object, choices: list[Any]) -> None:
    if value not in choices:
        raise InputError(f"These results have no {kind} {value!r}. Give one of {choices}.")


def _axes(given: "Axes | None") -> "Axes":
    if given is not None:
        return given
    import matplotlib.pyplot as plt

    return plt.gca()
