"""The public functions. Their keyword arguments are the keys of the study file."""

import logging
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reportgen.analysis.registry import METHODS, SOURCES, estimands
from reportgen.analysis.workload import prepare_all
from reportgen.api.results import Results
from reportgen.errors import InputError
from reportgen.load import load_frame, load_study
from reportgen.study.data import Data
from reportgen.study.model import Study
from reportgen.study.read import checked, open_source
from reportgen.text.notation import plain


def intervals(
    time: ArrayLike, event: ArrayLike, group: ArrayLike | None = None, **settings: Any
) -> Results:
    """Analyse subjects that are given as arrays, which are matched by position.

    Parameters
    ----------
    time : array_like
        Each subject's time to the event or to censoring.
    event : array_like
        True or 1 for an event, false or 0 if censored.
    group : array_like, optional
        Each subject's group. The first in sorted order is the reference, unless `reference` is set.
    **settings
        Any key of an ``[[analysis]]``, or `seed`. The usual ones are `at` (landmark times),
        `quantiles`, `levels`, `methods` (all that apply by default), `primary`, `reference` and
        `convention`. The manual's page on the study file lists them all.

    Returns
    -------
    Results

    Raises
    ------
    InputError
        If the data or a setting is wrong. The message names the cause and the cure.

    Examples
    --------
    >>> found = intervals([1, 2, 3, 4], [1, 1, 0, 1], at=[2], methods=["beta-product"])
    >>> rate = found.summary.query("estimand == 'survival'")
    >>> rate[["estimate", "lower", "upper"]].round(3).values.tolist()
    [[0.5, 0.068, 0.932]]
    """
    given = {"time": time, "event": event} | ({} if group is None else {"group": group})
    columns = {name: _column(name, values) for name, values in given.items()}
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise InputError(f"The arrays differ in length: {lengths}. Give one value per subject.")
    return analyze(pd.DataFrame(columns), **{name: name for name in columns}, **settings)


def analyze(source: pd.DataFrame | str | PathLike[str], **settings: Any) -> Results:
    """Analyse a DataFrame, a data file or a study file, as `reportgen analyze` does.

    Parameters
    ----------
    source : DataFrame or path
        One row per subject, or an ADTTE with one per subject and parameter; or a study file.
    **settings
        Study keys, which override those of a study file. Data that are not ADaM need `time`,
        `event` and, to compare, `group`. The manual's page on the study file lists them all.

    Returns
    -------
    Results
        With one analysis for each parameter and population.

    Raises
    ------
    InputError
        If the data or a setting is wrong. The message names the cause and the cure.

    Examples
    --------
    >>> trial = pd.DataFrame({"weeks": [1, 2, 3, 4], "died": [1, 1, 1, 1]})
    >>> found = analyze(trial, time="weeks", event="died", methods=["greenwood-log-log"])
    >>> found.summary.query("estimand == 'quantile'")["estimate"].tolist()
    [1.5, 2.5, 3.5]
    """
    settings = _plain_values(settings)
    if isinstance(source, pd.DataFrame):
        study = _frame_study(settings)
        loaded = load_frame(source, study.analysis[0], study.data)
    else:
        opened = open_source(Path(source), settings)
        study, loaded = opened.study, load_study(opened)
    results = Results(study, prepare_all(loaded, study.seed))
    # Logged, as a warning of Python's own would stop a program that treats those as errors.
    for line in results.warnings:
        logging.getLogger("reportgen").warning("reportgen: %s", line)
    return results


def build(
    source: str | PathLike[str],
    out: str | PathLike[str],
    *,
    workers: int | None = None,
    **settings: Any,
) -> None:
    """Write the appendix, the results and any outputs to a folder, as `reportgen build` does.

    Parameters
    ----------
    source : path
        A study file or a data file.
    out : path
        The folder to write. Work that is already there, and still holds, is reused.
    workers : int, optional
        The number of processes; by default one for each core.
    **settings
        Study keys, which override those of a study file.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the data or a setting is wrong. The folder is then as it was.

    Examples
    --------
    >>> build("study.toml", "build", status="final")  # doctest: +SKIP
    """
    from reportgen.pipeline import stages
    from reportgen.pipeline.work import Working

    stages.build(open_source(Path(source), _plain_values(settings)), Path(out), Working(workers))


def methods() -> pd.DataFrame:
    """Every method: its identifier, its name, what it estimates and its source.

    Returns
    -------
    DataFrame
        With the columns `method`, `name`, `estimates` and `source`.

    Examples
    --------
    >>> methods().set_index("method").loc["beta-product", "estimates"]
    'survival, quantile'
    """
    return pd.DataFrame(
        {
            "method": method.identifier,
            "name": plain(method.name),
            "estimates": ", ".join(estimands(method)),
            "source": "; ".join(SOURCES[key].short for key in method.sources),
        }
        for method in METHODS
    )


def _column(name: str, values: Any) -> "pd.Series[Any]":
    if np.ndim(values) != 1:
        raise InputError(f"`{name}` must be a list or a one-dimensional array of subjects' values.")
    column: pd.Series[Any] = pd.Series(values).reset_index(drop=True)
    return column


def _plain_values(value: Any) -> Any:
    """NumPy's numbers and arrays as a study file would hold them."""
    if isinstance(value, dict):
        return {key: _plain_values(each) for key, each in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain_values(each) for each in value]
    return value


def _frame_study(settings: dict[str, Any]) -> Study:
    data = {key: settings.pop(key) for key in Data.model_fields if key in settings}
    seed = {"seed": settings.pop("seed")} if "seed" in settings else {}
    values = {**seed, "data": {**data, "file": "DataFrame"}, "analysis": [settings]}
    return checked(Study, values, "The arguments")
