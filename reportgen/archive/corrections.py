"""The results that a later release corrected, and how to tell them among a rebuild's differences.

`verify --rebuild` and the manual's upgrade note both read `CORRECTIONS`.
"""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from reportgen.analysis.beyond import BEYOND
from reportgen.archive.result_files import FLAGS
from reportgen.stats.registry import POINTWISE


@dataclass(frozen=True)
class AsRead:
    """How one release read one analysis."""

    settings: Mapping[str, Any]
    decisions: tuple[tuple[str, str], ...]  # as in `ReadingLog`

    def decided(self, topic: str) -> dict[str, str]:
        """The decisions whose topic matches this pattern, about the data file or ADSL."""
        pattern = re.compile(f"(ADSL )?({topic})", re.IGNORECASE)
        return {key: text for key, text in self.decisions if pattern.fullmatch(key)}


@dataclass(frozen=True)
class Difference:
    """A value that a rebuild changed, or a row that it lost."""

    line: Mapping[str, Any]  # as `diff` lists it
    flags: list[str]  # of the rebuilt row
    old: AsRead
    new: AsRead

    def setting_changed(self, key: str) -> bool:
        return bool(self.old.settings.get(key) != self.new.settings.get(key))

    def newly_decided(self, topic: str) -> bool:
        return self.old.decided(topic).keys() != self.new.decided(topic).keys()


@dataclass(frozen=True)
class Correction:
    release: str  # the first that has it
    subject: str
    reason: str
    explains: Callable[[Difference], bool] = lambda difference: False
    only_adds: bool = False  # no number that was filed becomes wrong
    table: str = ""  # the stored table that it changes, if it changes no result row


def _limits_after_follow_up(difference: Difference) -> bool:
    line = difference.line
    method = POINTWISE.get(line["method"])
    of_betas = line["method"] == "melded" or (method is not None and method.outlasts_follow_up)
    was_missing = line["column"] in ("lower", "upper", "p_value") and not line["old"]
    return of_betas and was_missing and BEYOND in difference.flags


def _newly_out_of_range(difference: Difference) -> bool:
    flag, line = "limit-out-of-range", difference.line
    return line["column"] == FLAGS and flag in difference.flags and flag not in line["old"]


def _unit_of_duration(difference: Difference) -> bool:
    (basis,) = difference.new.decided("Unit in the file").values() or [""]
    return difference.setting_changed("data_unit") and "the column's type" in basis


def _other_encoding(difference: Difference) -> bool:
    """By the encodings' names, without the words on how each was known."""
    old, new = (
        {topic: re.split(r"[ ,;]", text)[0] for topic, text in each.decided("Encoding.*").items()}
        for each in (difference.old, difference.new)
    )
    return old != new


# A difference goes to the first that explains it.
CORRECTIONS = (
    Correction(
        "1.1.0",
        "Beta product after follow-up",
        "After a last time that is censored, the beta product intervals run from 0 to their last "
        "upper limit, and the melded interval follows from them. They were not estimable there.",
        _limits_after_follow_up,
        only_adds=True,
    ),
    Correction(
        "1.1.0",
        "Restricted mean out of range",
        "A limit below 0 or above the horizon is now flagged. Its value is the same.",
        _newly_out_of_range,
        only_adds=True,
    ),
    Correction(
        "1.1.0",
        "Unit of a duration",
        "A duration that declares its unit, such as an R difftime in seconds, is now converted. "
        "Its numbers were taken to be in the unit to report.",
        _unit_of_duration,
    ),
    Correction(
        "1.1.0",
        "Unit of time",
        "The unit now comes from all the evidence, the dates too. A window such as 'in Weeks 1-24' "
        "in PARAM was taken for the unit, and some names of units were not recognised.",
        lambda difference: difference.setting_changed("data_unit"),
    ),
    Correction(
        "1.1.0",
        "Declared type of a column",
        "A column is now read as its type declares. R's 64-bit integers were read as tiny "
        "fractions.",
        lambda difference: difference.newly_decided("Type of .*"),
    ),
    Correction(
        "1.1.0",
        "Declared missing values",
        "SPSS missing codes in an R file, and NA in a numeric Dataset-JSON column, are now "
        "missing. They were read as values, and could form a stratum.",
        lambda difference: difference.newly_decided("Missing values of .*"),
    ),
    Correction(
        "1.1.0",
        "Arm of a later period",
        "Rows of a later APERIOD are now grouped by that period's arm. They were grouped by the "
        "first period's, which swaps the arms of a crossover.",
        lambda difference: difference.setting_changed("group"),
    ),
    Correction(
        "1.1.0",
        "Row of totals",
        "A last row is now set aside if it holds totals, and kept if it is a subject. A subject "
        "with the word 'Total' was dropped, and totals in another language became an arm.",
        lambda difference: difference.newly_decided(r"Row \d+, (not data|a subject)"),
    ),
    Correction(
        "1.1.0",
        "Merged cells",
        "A merged cell's value now holds in all its rows. All but the first were read as blank.",
        lambda difference: difference.newly_decided("Merged cells"),
    ),
    Correction(
        "1.1.0",
        "Encoding of labels",
        "Labels are no longer garbled by one character that a SAS field cuts short, or by a column "
        "that is not used. Garbled labels could also change the order of the arms.",
        _other_encoding,
    ),
    Correction(
        "1.1.0",
        "Simulated coverage",
        "The coverage part has a closer model, gives no figure at a landmark with too few events "
        "before it, and judges a late one among the trials that reach it. Early figures were too "
        "high if the hazard rose, and late ones too low. No estimate or limit depends on them.",
        only_adds=True,
        table="coverage.csv",
    ),
)


def is_earlier(release: str | None, than: str) -> bool:
    def numbers(text: str) -> list[int]:
        return [int(each) for each in re.findall(r"\d{1,9}", text)[:3]]

    return bool(release) and numbers(str(release)) < numbers(than)


def corrections_since(release: str | None) -> list[Correction]:
    return [each for each in CORRECTIONS if is_earlier(release, each.release)]


def readings(facts: bytes) -> dict[str, AsRead]:
    """By analysis, from any release's `tables/facts.json`; empty if that is not in their form."""
    try:
        return {
            each["settings"]["name"]: AsRead(
                each["settings"],
                tuple((str(topic), str(text)) for topic, text in each["log"]["decisions"]),
            )
            for each in json.loads(facts)["analyses"]
        }
    except (ValueError, LookupError, TypeError):
        return {}
