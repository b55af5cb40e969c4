"""The methods that were used, in words and formulas, and their references."""

from itertools import groupby

from reportgen.analysis.procedure import Procedure
from reportgen.analysis.registry import METHODS, SOURCES
from reportgen.analysis.stored import Stored, View
from reportgen.outputs.appendix.cells import method_anchor
from reportgen.outputs.appendix.comparison import comparison_notation
from reportgen.outputs.appendix.coverage.caveats import coverage_caveats
from reportgen.outputs.document import Block, Formula, Heading, Paragraph, Row, Section, Table
from reportgen.stats import families
from reportgen.stats.method import Method
from reportgen.text.inline import unbroken
from reportgen.text.notation import typeset
from reportgen.text.numbers import listed, short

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
    "unreached_upper": {"last-time": "The last observed time, marked +", "infinite": "NE"},
}


def methods_section(stored: Stored) -> Section:
    notation: list[Block] = [
        Paragraph(typeset(families.NOTATION)),
        Formula(_ESTIMATES),
        Paragraph(typeset(_INVERSION)),
        *_conventions(stored.analyses),
    ]
    sections = [Section("Notation and conventions", notation)]
    comparisons = comparison_notation(stored.analyses)
    for family, members in groupby(_used(stored), key=lambda method: method.family):
        methods = list(members)
        blocks: list[Block] = []
        if family in families.INTRODUCTIONS:
            blocks.append(Paragraph(typeset(families.INTRODUCTIONS[family])))
        if isinstance(methods[0], Procedure):
            blocks, comparisons = [*blocks, *comparisons], []
        sections.append(Section(typeset(family), [*blocks, *map(_definition, methods)]))
    return Section("Methods", [*sections, *coverage_caveats(stored.analyses)], new_page=True)


def references_section(stored: Stored) -> Section:
    keys = {"kaplan-meier-1958", *(key for method in _used(stored) for key in method.sources)}
    references = sorted({SOURCES[key].reference for key in keys})
    return Section("References", [Paragraph(each, "reference") for each in references])


def _used(stored: Stored) -> list[Method]:
    one_sample = {each for view in stored.analyses for each in view.facts.choice.computed}
    pairs = set(zip(stored.results["method"], stored.results["estimand"], strict=True))

    def used(method: Method) -> bool:
        if isinstance(method, Procedure):
            return any((method.identifier, estimand) in pairs for estimand in method.estimands)
        return method.identifier in one_sample

    return list(filter(used, METHODS))


def _definition(method: Method) -> Section:
    sources = "; ".join(SOURCES[key].short for key in method.sources)
    text = typeset(method.definition)
    if isinstance(method, Procedure):  # The others' guidance stands beside their results.
        text += " " + typeset(method.guidance)
    text += f" {sources}. Identifier: " + unbroken(method.identifier) + "."
    blocks: list[Block] = [Paragraph(text), *map(Formula, method.formulas)]
    return Section(typeset(method.name), blocks, anchor=method_anchor(method))


def _conventions(views: list[View]) -> list[Table]:
    """One table for each set of rules, which is nearly always one for the whole study."""
    sharing: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for view in views:
        sharing.setdefault(tuple(_rules(view).items()), []).append(str(view.settings.title))
    return [
        Table(
            "Conventions in force" + (f": {listed(titles)}" if len(sharing) > 1 else ""),
            [Heading("Case", "left"), Heading("Rule", "left")],
            [Row([typeset(case), rule]) for case, rule in rules],
        )
        for rules, titles in sharing.items()
    ]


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
    return rules
