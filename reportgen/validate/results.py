"""Reference values for rows of the result table, each checked by analysing its example."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import nan
from pathlib import Path
from typing import Any

from reportgen.analysis.compute import results_only
from reportgen.analysis.findings import Result, result_rows
from reportgen.analysis.registry import PROCEDURES
from reportgen.load.subjects import ALL
from reportgen.stats.method import Method
from reportgen.stats.registry import BANDS, ONE_SAMPLE
from reportgen.study.model import USUAL_INTERVAL
from reportgen.text.numbers import NOT_ESTIMABLE, percent, quantile_name, short
from reportgen.validate.checks import Check, failure, last_digit, published, relative
from reportgen.validate.examples import EXAMPLES

Entry = dict[str, str]

_QUANTITIES = ("estimate", "lower", "upper", "p_value")
_AT_LANDMARKS = ("survival", "survival-difference", "survival-ratio", "at-risk")
_ARMS = {"6-mp": ("leukemia-r", "6-MP"), "placebo": ("leukemia-r", "Placebo")}
_ITEMS = {
    "survival": "S({at})",
    "quantile": "{quantile}",
    "at-risk": "at risk at {at}",
    "follow-up": "median",
    "rmst": "to {at}",
    "rmst-difference": "difference to {at}",
    "survival-difference": "at {at}",
    "survival-ratio": "ratio at {at}",
    "quantile-difference": "difference of {quantile}s",
    "quantile-ratio": "ratio of {quantile}s",
    "hazard-ratio": "hazard ratio",
    "equality": "test",
}


def result_checks(folder: Path | None) -> list[Check]:
    runs: dict[tuple[str, float], list[Entry]] = defaultdict(list)
    for entry in _entries():
        runs[entry["example"], float(entry["level"] or 0.95)].append(entry)
    return [
        check
        for (example, level), entries in runs.items()
        for check in _run(example, level, entries, folder)
    ]


def _entries() -> Iterator[Entry]:
    for entry in published("printed-values"):
        yield entry | {"tolerance": "printed"}
    yield from published("r-values")
    yield from published("r-values-external")
    yield from map(_one_sample_entry, published("one-sample-reference"))


def _one_sample_entry(row: Entry) -> Entry:
    """In that file, a value that R reports as missing is empty, like one that it does not give."""
    example, group = _ARMS.get(row["sample"], (row["sample"], ALL))
    entry = row | {"example": example, "group": group, "given": "", "source": "bpcp"}
    if row["method"].startswith("greenwood"):
        missing = {key: NOT_ESTIMABLE for key in _QUANTITIES[:3] if not row[key]}
        return entry | missing | {"source": "survival"}
    if row["method"] == "beta-product-exact":
        return entry | {"source": "closed-form", "tolerance": "1e-9"}  # it has ten decimals
    return entry | {"tolerance": "1e-4"} if row["method"] == "thomas-grunkemeier" else entry


def _run(name: str, level: float, entries: list[Entry], folder: Path | None) -> Iterator[Check]:
    example, error = EXAMPLES[name], ""
    results: dict[tuple[object, ...], Result] = {}
    if not (absence := example.absence(folder)):
        try:
            trial = example.trial(folder, levels=[level], **_asked(entries))
            results = {result_key(vars(row)): row for row in result_rows(results_only([trial]))}
        except Exception as raised:  # whatever stops an analysis belongs in the report
            error = failure(raised)
    for entry in entries:
        result = results.get(result_key(entry))
        lacking = "" if result or absence else error or "The result table has no such row."
        for check in _checks(entry):
            computed = getattr(result, check.quantity, nan)
            yield replace(check, computed=computed, not_run=absence, error=lacking)


def _asked(entries: list[Entry]) -> dict[str, Any]:
    """The study keys that make an analysis give these rows."""

    def times(*estimands: str) -> list[float]:
        return sorted({float(each["at"]) for each in entries if each["estimand"] in estimands})

    profiles = sorted({each["given"] for each in entries} - {""})
    return {
        "at": times(*_AT_LANDMARKS),
        "quantiles": times("quantile", "quantile-difference", "quantile-ratio") or [0.5],
        "methods": sorted({each["method"] or USUAL_INTERVAL["sas"] for each in entries}),
        "given": [dict([profile.split("=")]) for profile in profiles],
    }


def result_key(row: dict[str, Any]) -> tuple[object, ...]:
    at = str(float("nan" if row["at"] == "" else row["at"]))
    return row["estimand"], row["group"], at, row["given"], row["method"]


def _method(entry: Entry) -> Method | None:
    name = entry["method"]
    if entry["estimand"] in ("survival", "quantile") and not entry["given"]:
        return ONE_SAMPLE.get(name) or BANDS.get(name)
    return PROCEDURES.get(name)


def _item(entry: Entry) -> str:
    at, level = float(entry["at"] or "nan"), float(entry["level"] or 0.95)
    what = _ITEMS.get(entry["estimand"], entry["estimand"])
    group = entry["group"]
    parts = (
        "" if group == ALL else f"group {group}" if len(group) == 1 else group,
        what.format(at=short(at), quantile=quantile_name(at)),
        entry["given"],
        "" if level == 0.95 else percent(round(level, 4)),
    )
    return ", ".join(filter(None, parts))


def _checks(entry: Entry) -> Iterator[Check]:
    for quantity in filter(entry.get, _QUANTITIES):
        reference, corrected = entry[quantity], entry.get(f"corrected_{quantity}", "")
        stated = entry.get("tolerance", "")
        if stated == "printed":
            tolerance = last_digit(corrected or reference)
        else:
            # A stated tolerance is for the limits: an estimate has no Monte Carlo error.
            loose = stated and quantity != "estimate"
            tolerance = float(stated) if loose else relative(reference)
        yield Check(
            source=entry["source"],
            subject=EXAMPLES[entry["example"]].title,
            method=_method(entry),
            item=_item(entry),
            quantity=quantity,
            reference=reference,
            corrected=corrected,
            tolerance=tolerance,
        )
