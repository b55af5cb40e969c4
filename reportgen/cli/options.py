"""The options that stand for study keys, declared once for every command that takes data."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from reportgen.errors import InputError


@dataclass(frozen=True)
class Option:
    flag: str
    key: str
    metavar: str
    help: str
    kind: Any = str


# Numbers that may repeat are taken as text, so that "1,2" or "95%" gets the study's own message.
OPTIONS = (
    Option("--time", "time", "COL", "Column of times."),
    Option("--start", "start", "COL", "Column of start dates, in place of --time."),
    Option("--end", "end", "COL", "Column of end dates, in place of --time."),
    Option("--plus-one/--no-plus-one", "plus_one", "", "Count both dates, as ADaM does.", bool),
    Option("--event", "event", "COL", "Column that marks an event."),
    Option("--event-value", "event_values", "V", "A value that is an event.", list[str]),
    Option("--censored-value", "censored_values", "V", "A value that is censored.", list[str]),
    Option("--censor", "censor", "COL", "Column in which 0 is an event and above 0 censored."),
    Option("--competing-value", "competing_values", "V", "Marks a competing event.", list[str]),
    Option("--group", "group", "COL", "Column of groups."),
    Option("--reference", "reference", "V", "The group that the others are compared with."),
    Option("--where", "where", "COL=V", "Keep rows with this value.", list[str]),
    Option("--stratum", "strata", "COL", "Stratify the log-rank test and hazard ratio.", list[str]),
    Option("--subgroup", "subgroups", "COL", "Column of subgroups for the forest plot.", list[str]),
    Option("--adjust", "adjust", "COL", "Adjust the hazard ratio for this column.", list[str]),
    Option("--at", "at", "TIME", "A landmark time.", list[str]),
    Option("--quantile", "quantiles", "P", "A quantile; the quartiles by default.", list[str]),
    Option("--level", "levels", "L", "Confidence level; 0.95 by default.", list[str]),
    Option("--sides", "sides", "NAME", "two-sided, lower or upper, for each group's own limits."),
    Option("--method", "methods", "ID", "A method; all that apply by default.", list[str]),
    Option("--primary", "primary", "ID", "The method of the summary table."),
    Option("--convention", "convention", "sas|r", "Whose defaults to follow; sas by default."),
    Option("--grouping", "grouping", "WIDTH", "Width of grouped times (beta product).", float),
    Option("--seed", "seed", "N", "Seed of the random methods.", int),
    Option("--covariate", "covariates", "COL", "A covariate of the median difference.", list[str]),
    Option("--categorical", "categorical", "COL", "A covariate coded by numbers.", list[str]),
    Option("--given", "given", "COL=V[,COL=V]", "A covariate profile.", list[str]),
    Option("--centre", "centre", "COL=V", "Where a covariate is centred.", list[str]),
    Option("--search", "search", "NAME", "all-times, event-times or reference-event-times."),
    Option("--model", "model", "NAME", "auto, stratified or unstratified."),
    Option("--ties", "ties", "NAME", "breslow, efron, exact or discrete, for the hazard ratio."),
    Option("--hazard-limits", "hazard_limits", "NAME", "wald, or profile to add profile limits."),
    Option("--test", "tests", "ID", "A test beside the log-rank, as max-combo.", list[str]),
    Option("--alternative", "alternative", "NAME", "two-sided, better or worse, for p-values."),
    Option("--margin", "margin", "HR", "A non-inferiority margin for the hazard ratio.", float),
    Option(
        "--goal", "goals", "KEY=V,KEY=V", "As quantile=0.5,above=6 or at=12,above=0.4.", list[str]
    ),
    Option("--horizon", "horizon", "TIME", "Horizon of the restricted mean.", float),
    Option("--data-unit", "data_unit", "UNIT", "Unit in the file, from seconds to years."),
    Option("--unit", "unit", "UNIT", "Unit to report."),
    Option("--round-time", "round_time", "N", "Round the times to N decimals.", int),
    Option("--subject", "subject", "COL", "Column of subject identifiers."),
    Option("--count", "count", "COL", "Column of numbers of subjects, for grouped data."),
    Option("--potential", "potential", "COL", "Column of potential follow-up times."),
    Option("--cutoff", "cutoff", "DATE", "Data cut-off, for potential follow-up."),
    Option("--adsl", "adsl", "FILE", "A subject-level file to join.", Path),
    Option("--exclude-missing", "exclude_missing", "", "Leave out and list incomplete rows.", bool),
    Option(
        "--similar-labels", "similar_labels", "RULE", "For labels alike but for case or spaces."
    ),
    Option("--sheet", "sheet", "NAME", "The sheet, or the table of an R file."),
    Option("--encoding", "encoding", "NAME", "The file's text encoding."),
    Option("--separator", "separator", "CHAR", "The separator between values."),
    Option("--decimal", "decimal", "CHAR", "The decimal mark."),
    Option("--header-row", "header_row", "N", "The row of column names.", int),
    Option("--last-row", "last_row", "N", "The last row of data.", int),
    Option("--date-order", "date_order", "ORDER", "day-first or month-first."),
    Option("--missing-value", "missing_values", "V", "A value that means missing.", list[str]),
)


def with_study_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every option above; it gets those that were used as `options`, by key."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        used = {option.key: arguments.pop(option.key) for option in OPTIONS}
        options = {key: _value(key, value) for key, value in used.items() if value is not None}
        command(**arguments, options=options)

    own = [
        each for each in inspect.signature(command).parameters.values() if each.name != "options"
    ]
    parameters = [*own, *map(_parameter, OPTIONS)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _parameter(option: Option) -> inspect.Parameter:
    text = option.help + (" May be repeated." if option.kind == list[str] else "")
    declared = typer.Option(option.flag, metavar=option.metavar or None, help=text)
    kind = option.kind | None
    annotation = Annotated[kind, declared]  # type: ignore[valid-type]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(option.key, keyword, default=None, annotation=annotation)


def _value(key: str, value: Any) -> Any:
    if key == "where":
        where: dict[str, list[str]] = {}
        for column, wanted in (_pair("--where", each) for each in value):
            where.setdefault(column, []).append(wanted)
        return where
    if key == "centre":
        return dict(_pair("--centre", each) for each in value)
    if key == "goals":
        return [
            dict(each.strip().partition("=")[::2] for each in goal.split(",")) for goal in value
        ]
    if key == "given":
        return [dict(_pair("--given", each) for each in profile.split(",")) for profile in value]
    return str(value.absolute()) if isinstance(value, Path) else value


def _pair(flag: str, text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals or not column.strip():
        raise InputError(f"{flag} {text!r} needs a column and a value, as in {flag} AGE=47.")
    if flag == "--where" and (column.rstrip()[-1] in "!<>^~" or value.startswith("=")):
        raise InputError(
            f"--where {text!r}: only COL=V is understood. Repeat --where for each value to keep, "
            "or add a flag column to the data."
        )
    return column.strip(), value.strip()
