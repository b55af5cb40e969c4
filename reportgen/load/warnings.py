"""Settings that are followed as given, although they are more often a slip than meant."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.load.subjects import Subjects
from reportgen.load.table import header_key
from reportgen.load.unit_words import DAYS_IN
from reportgen.load.units import AS_REPORTED, LIFETIME
from reportgen.load.words import quoted, some
from reportgen.study.model import Analysis, Study
from reportgen.study.naming import ONE_SIDED_COMPARISON, setting
from reportgen.study.output import Output

LONG_TRIAL = 20 * DAYS_IN["years"]
# The counts and the times by which one doubt may differ between analyses.
FIGURES = re.compile(r"(?P<quoted>'[^']*')|\b\d[\d,.]* (?:subject|row|week|month|year)s?\b")
EVENT_NAMES = ("event", "events", "status", "death", "dead", "died", "relapse", "progression")


def doubts(subjects: Subjects) -> list[str]:
    """What the user should look at again, each with the setting that settles it."""
    checks = (
        _unit,
        _beyond_a_lifetime,
        _polarity,
        _pooled_arms,
        _nothing_to_compare,
        _sides,
        _alpha,
    )
    return [*subjects.doubts, *(doubt for check in checks if (doubt := check(subjects)))]


def study_doubts(loaded: Sequence[Subjects]) -> list[str]:
    """Each doubt once, after the names of the analyses that it concerns."""
    alike: dict[str, dict[str, str]] = {}
    for subjects in loaded:
        for doubt in doubts(subjects):
            kind = FIGURES.sub(lambda found: found["quoted"] or "", doubt)
            alike.setdefault(kind, {}).setdefault(str(subjects.analysis.name), doubt)
    lines = []
    for by_name in alike.values():
        (first, doubt), *others = by_name.items()
        names = some(by_name, 6)
        if any(text != doubt for _, text in others):
            names = f"{first} (and likewise {some((name for name, _ in others), 5)})"
        lines.append(f"check {names}: {doubt}")
    return lines


def with_unprinted(subjects: Subjects, study: Study) -> Subjects:
    """The subjects, with a doubt if the study asks for subgroups and prints them nowhere."""
    analysis = subjects.analysis
    is_printed = "comparison" in analysis.sections or any(
        _shows_subgroups(output, analysis) for output in study.output
    )
    if is_printed or not analysis.subgroups or len(analysis.groups) < 2:
        return subjects
    doubt = (
        f"the appendix will not print the results of {setting('subgroups')}. "
        f'Add "comparison" to {setting("sections")}, or an [[output]] of kind "forest".'
    )
    return replace(subjects, doubts=(*subjects.doubts, doubt))


def _shows_subgroups(output: Output, analysis: Analysis) -> bool:
    owner, _, kind = output.kind.casefold().rpartition("/")
    named = {each.casefold() for each in output.analysis or (owner,)}
    # `os` stands for `os-itt` too, and no name for every analysis.
    name = str(analysis.name).casefold()
    stems = {name.removesuffix(f"-{each.casefold()}") for each in analysis.populations or ()}
    return bool(re.search("forest|subgroup", kind) and named & {"", name, *stems})


def is_unit_assumed(subjects: Subjects) -> bool:
    return dict(subjects.log.decisions).get("Unit in the file", "").endswith(AS_REPORTED)


def _unit(subjects: Subjects) -> str:
    """`unit = "months"` on days whose unit the file does not state converts nothing."""
    analysis, unit = subjects.analysis, subjects.analysis.unit
    if unit is None or DAYS_IN[unit] <= 1 or not is_unit_assumed(subjects):
        return ""
    longest = float(np.max(subjects.time))
    if header_key(analysis.time or "") != "aval" and longest * DAYS_IN[unit] <= LONG_TRIAL:
        return ""
    return (
        f"the file does not state its unit, so the times are not converted: the longest is "
        f"{longest:g} {unit}. If they are days, set {setting('data_unit', 'days')}; if they are "
        f"{unit}, say so with the same setting."
    )


def _beyond_a_lifetime(subjects: Subjects) -> str:
    """Seconds that have lost their format are otherwise taken for days."""
    if subjects.analysis.unit != "days" or not is_unit_assumed(subjects):
        return ""
    if float(np.max(subjects.time)) <= LIFETIME:
        return ""
    return (
        "the file does not state its unit, and as days the times would pass 150 years. "
        f"Name their unit, as with {setting('data_unit', 'seconds')}."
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
        for key in ("strata", "subgroups", "covariates", "adjust", "tests", "margin", "alternative")
        if getattr(analysis, key) != Analysis.model_fields[key].default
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
