"""Settings that are followed as given, although they are more often a slip than meant."""

import numpy as np

from reportgen.load.subjects import Subjects
from reportgen.load.table import header_key
from reportgen.load.units import AS_REPORTED, DAYS_IN
from reportgen.load.words import quoted
from reportgen.study.naming import ONE_SIDED_COMPARISON, setting

LONG_TRIAL = 20 * DAYS_IN["years"]
EVENT_NAMES = ("event", "events", "status", "death", "dead", "died", "relapse", "progression")


def doubts(subjects: Subjects) -> list[str]:
    """What the user should look at again, each with the setting that settles it."""
    checks = (_unit, _polarity, _pooled_arms, _nothing_to_compare, _sides, _alpha)
    return [*subjects.doubts, *(doubt for check in checks if (doubt := check(subjects)))]


def is_unit_assumed(subjects: Subjects) -> bool:
    return dict(subjects.log.decisions).get("Unit in the file", "").endswith(AS_REPORTED)


def _unit(subjects: Subjects) -> str:
    """`unit = "months"` on days whose unit the file does not state converts nothing."""
    analysis, unit = subjects.analysis, subjects.analysis.unit
    if unit is None or unit == "days" or not is_unit_assumed(subjects):
        return ""
    longest = float(np.max(subjects.time))
    if header_key(analysis.time or "") != "aval" and longest * DAYS_IN[unit] <= LONG_TRIAL:
        return ""
    return (
        f"the file does not state its unit, so the times are not converted: the longest is "
        f"{longest:g} {unit}. If they are days, set {setting('data_unit', 'days')}; if they are "
        f"{unit}, say so with the same setting."
    )


def _polarity(subjects: Subjects) -> str:
    analysis = subjects.analysis
    if analysis.censor and header_key(analysis.censor) in EVENT_NAMES:
        return (
            f"0 in column {quoted(analysis.censor)} is read as an event. "
            f"If 1 is the event, use {setting('event')} in place of {setting('censor')}."
        )
    coded = analysis.event_values or analysis.censored_values
    if analysis.event and not coded and header_key(analysis.event).startswith("cens"):
        return (
            f"1 or yes in column {quoted(analysis.event)} is read as an event. If it means "
            f"censored, use {setting('censor')}; if not, confirm it with {setting('event_values')}."
        )
    return ""


def _pooled_arms(subjects: Subjects) -> str:
    if not subjects.lacks_arms:
        return ""
    return (
        "the file has no TRTP, TRT01P, TRTA or TRT01A, so all subjects are one group. Name the "
        f"arms with {setting('group')} or {setting('adsl')}, or pool them with "
        f"{setting('group', '')}."
    )


def _nothing_to_compare(subjects: Subjects) -> str:
    analysis = subjects.analysis
    keys = [
        key
        for key in ("strata", "subgroups", "covariates", "adjust", "tests", "margin")
        if getattr(analysis, key)
    ]
    if not keys or len(analysis.groups) > 1:
        return ""
    return (
        f"there is one group, so nothing uses {' or '.join(map(setting, keys))}. "
        f"Name the groups to compare with {setting('group')}."
    )


def _sides(subjects: Subjects) -> str:
    analysis = subjects.analysis
    settled = analysis.alternative != "two-sided" or analysis.margin or analysis.goals
    if analysis.sides == "two-sided" or len(analysis.groups) == 1 or settled:
        return ""
    return (
        f"{setting('sides')} makes each group's own limits one-sided, and leaves the comparisons "
        f"two-sided. {ONE_SIDED_COMPARISON}"
    )


def _alpha(subjects: Subjects) -> str:
    """SAS asks for ALPHA=0.05 where this asks for 0.95."""
    level = min(subjects.analysis.levels)
    if level >= 0.5:
        return ""
    return (
        f"{setting('levels')} is the confidence level, so {level:g} gives {100 * level:g}% "
        f"intervals. For {100 * (1 - level):g}% write {1 - level:g}."
    )
