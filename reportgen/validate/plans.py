"""Reference values that come with the command-line options that give them.

A row of these files names an example, options and a result row. Its values are those of
that result, or of the terms that it was worked from. `tolerance` is empty for R's nine digits,
`printed` for half a unit of the last one, or pairs such as `p_value=5e-5`; both may be given.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import nan, sqrt
from pathlib import Path
from typing import Any

from reportgen.analysis.compute import findings
from reportgen.analysis.findings import Result, entry_name, parameters_of
from reportgen.analysis.registry import PROCEDURES
from reportgen.load.subjects import ALL
from reportgen.study.model import USUAL_INTERVAL
from reportgen.study.naming import SINGULAR_OPTIONS
from reportgen.validate.checks import Check, failure, last_digit, published, relative
from reportgen.validate.examples import EXAMPLES
from reportgen.validate.results import Entry, result_key

_LABELS = ("source", "data", "options", "group", "estimand", "at", "given", "method", "tolerance")
_LISTS = {option: key for key, option in SINGULAR_OPTIONS.items()} | {
    "at": "at",
    "adjust": "adjust",
}
# The examples' own comparisons give way to each row's options, and one interval is enough.
_BARE = {"strata": [], "covariates": [], "centre": {}, "methods": [USUAL_INTERVAL["sas"]]}


def plan_checks(folder: Path | None) -> list[Check]:
    runs: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in entries():
        runs[entry["data"], entry["options"]].append(entry)
    return [check for run, own in runs.items() for check in _run(*run, own, folder)]


def entries() -> list[Entry]:
    return [*published("plan-analyses"), *published("plan-models"), *published("competing-risks")]


def study_keys(options: str) -> dict[str, Any]:
    """The keys for options that each take one value, as `--stratum site --ties exact`."""
    keys: dict[str, Any] = {}
    words = options.split()
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag.removeprefix("--")
        if name in _LISTS:
            keys.setdefault(_LISTS[name], []).append(value)
        else:
            keys[name.replace("-", "_")] = value
    return keys


def _run(name: str, options: str, entries: list[Entry], folder: Path | None) -> Iterator[Check]:
    example, error = EXAMPLES[name], ""
    values: dict[tuple[object, ...], dict[str, Any]] = {}
    if not (absence := example.absence(folder)):
        try:
            found = findings(example.trial(folder, **_BARE | study_keys(options)))
            for row, terms in [*((row, {}) for row in found.results), *found.terms]:
                values[result_key(vars(row))] = _values(row, terms)
        except Exception as raised:  # whatever stops an analysis belongs in the report
            error = failure(raised)
    for entry in entries:
        own = values.get(result_key(entry), {})
        lacking = "" if own or absence else error or "The result table has no such row."
        for check in _checks(entry):
            yield replace(
                check, computed=own.get(check.quantity, nan), not_run=absence, error=lacking
            )


def _values(row: Result, terms: Mapping[str, float]) -> dict[str, Any]:
    values = vars(row) | dict(terms)
    if terms.get("variance") and "score" in terms:
        values["deviate"] = terms["score"] / sqrt(terms["variance"])
    if terms.get("standard_error") and "coefficient" in terms:
        values["wald"] = (terms["coefficient"] / terms["standard_error"]) ** 2
    return values


def _checks(entry: Entry) -> Iterator[Check]:
    stated = dict(each.partition("=")[::2] for each in entry["tolerance"].split())
    for quantity, reference in entry.items():
        if quantity in _LABELS or not reference:
            continue
        usual = last_digit(reference) if "printed" in stated else relative(reference)
        yield Check(
            source=entry["source"],
            subject=EXAMPLES[entry["data"]].title,
            method=PROCEDURES.get(entry_name(entry["method"])),
            item=_item(entry),
            quantity=quantity,
            reference=reference,
            tolerance=float(stated.get(quantity, usual)),
        )


def _item(entry: Entry) -> str:
    """The group and the estimand, with what the method's name leaves unsaid."""
    group, keys = entry["group"], study_keys(entry["options"])
    parts = (
        "" if group == ALL else f"group {group}" if len(group) == 1 else group,
        "test" if entry["estimand"] == "equality" else entry["estimand"].replace("-", " "),
        parameters_of(entry["method"]),
        entry["at"] and f"at {entry['at']}",
        entry["given"],
        "ties" in keys and f"{keys['ties']} ties",
        "alternative" in keys and "one-sided",
    )
    return ", ".join(part for part in parts if part)
