"""The methods that were used, in words and formulas, and their references."""

from collections.abc import Iterable, Iterator, Sequence

from reportgen.analysis.findings import Result
from reportgen.analysis.procedure import Procedure, Theory
from reportgen.analysis.registry import METHODS, SOURCES
from reportgen.analysis.stored import Stored, View
from reportgen.outputs.appendix.cells import method_anchor
from reportgen.outputs.appendix.comparison import comparison_notation
from reportgen.outputs.appendix.coverage.caveats import coverage_caveats
from reportgen.outputs.appendix.data import statements, statements_table
from reportgen.outputs.document import Block, Formula, Paragraph, Section
from reportgen.stats import families
from reportgen.stats.method import Method
from reportgen.text.inline import unbroken
from reportgen.text.notation import typeset
from reportgen.text.numbers import short

_ESTIMATES = (
    r"\hat S(t) = \prod_{t_j \le t} \left(1 - \frac{d_j}{r_j}\right), \quad "
    r"G(t) = \sum_{t_j \le t} \frac{d_j}{r_j (r_j - d_j)}, \quad "
    r"\Lambda(t) = \sum_{t_j \le t} \frac{d_j}{r_j}"
)
_INVERSION = (
    "Every interval for $S(t)$ also gives one for a quantile. Its lower limit is the first time at "
    "which the pointwise lower limit is at most 1 − $p$; its upper limit is the first time from "
    "which the pointwise upper limit stays below 1 − $p$. A time at which the pointwise limits are "
    "not estimable gives no crossing."
)
_RULES = {
    "flat_end": {
        "not-estimable": "Not estimable",
        "midpoint": "Midpoint to the last observed time",
    },
    "beyond": {
        "not-estimable": "Not estimable, but for the beta product's limits",
        "last-value": "The last value, with a footnote",
    },
    "unreached_upper": {
        "last-time": "The last observed time, marked +",
        "infinite": "Not estimable",
    },
}


def methods_section(stored: Stored) -> Section:
    views, used = stored.analyses, _used(stored)
    rules = statements(views, [list(_rules(view).items()) for view in views])
    notation: list[Block] = [
        Paragraph(typeset(families.NOTATION)),
        Formula(_ESTIMATES),
        Paragraph(typeset(_INVERSION)),
        statements_table("Conventions in force", ["Case", "Rule"], rules),
    ]
    intervals = [method for method in used if not isinstance(method, Procedure)]
    others = [method for method in used if isinstance(method, Procedure)]
    sections = [
        Section("Notation and conventions", notation),
        Section("Intervals for one group", _families(intervals, views)),
        Section(
            "Other estimates and tests", [*comparison_notation(views), *_families(others, views)]
        ),
    ]
    return Section(
        "Methods", [*(each for each in sections if each.blocks), *coverage_caveats(views)]
    )


def _families(methods: Sequence[Method], views: Sequence[View]) -> list[Block]:
    sections: list[Block] = []
    told: set[Theory] = set()
    for family in dict.fromkeys(method.family for method in methods):
        blocks: list[Block] = []
        if family in families.INTRODUCTIONS:
            blocks.append(Paragraph(typeset(families.INTRODUCTIONS[family])))
        for method in (method for method in methods if method.family == family):
            new = [each for each in _theories(method, views) if each not in told]
            told.update(new)
            blocks += _theory(each for each in new if not each.follows)
            blocks += [_definition(method), *_theory(each for each in new if each.follows)]
        sections.append(Section(typeset(family), blocks))
    return sections


def references_section(stored: Stored) -> Section:
    used = _used(stored)
    theories = [theory for method in used for theory in _theories(method, stored.analyses)]
    citing: list[Method | Theory] = [*used, *theories]
    keys = {"kaplan-meier-1958", *(key for each in citing for key in each.sources)}
    references = sorted({SOURCES[key].reference for key in keys})
    return Section("References", [Paragraph(each, "reference") for each in references])


def _used(stored: Stored) -> list[Method]:
    one_sample = {each for view in stored.analyses for each in view.facts.choice.computed}
    kinds = set(zip(stored.results["method"], stored.results["estimand"], strict=True))
    rows = [Result(group="", method=method, estimand=estimand) for method, estimand in kinds]

    def used(method: Method) -> bool:
        if isinstance(method, Procedure):
            return any(map(method.owns, rows))
        return method.identifier in one_sample

    return list(filter(used, METHODS))


def _theory(theories: Iterable[Theory]) -> Iterator[Block]:
    for theory in theories:
        sources = "".join(f" {SOURCES[key].short}." for key in theory.sources)
        yield Paragraph(typeset(theory.text) + sources)
        yield from map(Formula, theory.formulas)


def _theories(method: Method, views: Sequence[View]) -> list[Theory]:
    """Those that some analysis calls for."""
    shared = method.theory if isinstance(method, Procedure) else ()
    return [each for each in shared if any(each.applies(view.settings) for view in views)]


def _definition(method: Method) -> Section:
    sources = "; ".join(SOURCES[key].short for key in method.sources)
    text = typeset(f"{method.definition} {method.guidance}")
    text += f" {sources}. Identifier: " + unbroken(method.identifier) + "."
    blocks: list[Block] = [Paragraph(text), *map(Formula, method.formulas)]
    return Section(typeset(method.name), blocks, anchor=method_anchor(method), run_in=True)


def _rules(view: View) -> dict[str, str]:
    settings = view.settings
    rule = {key: words[getattr(settings, key)] for key, words in _RULES.items()}
    rules = {
        "Defaults": f"Those of {settings.convention.upper()}, except where the study sets its own",
        "$Ŝ$ equals 1 − $p$ from one event to the next": "The quantile is the midpoint",
        "$Ŝ$ equals 1 − $p$ to the end of follow-up": rule["flat_end"],
        "$S(t)$ after a last time that is censored": rule["beyond"],
        "A reflected or test-based upper limit is not reached": rule["unreached_upper"],
        "Events and censorings at one time": "Events come first",
        "Times within 1.5 × 10$^{−8}$ of the mean time of each other": "One time",
        "Printed numbers": "Rounded half away from zero",
    }
    if len(view.groups) > 1:
        rules["Tied events in the hazard ratio's Cox model"] = str(settings.ties).capitalize()
    if settings.grouping:
        rules["Width of grouping, for the beta product"] = short(settings.grouping)
    if view.facts.default_landmarks and settings.at:
        rules["Landmarks"] = "Not prespecified: round times within every group's follow-up"
    return {typeset(case): words for case, words in rules.items()}
