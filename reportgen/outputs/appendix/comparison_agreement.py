"""Whether the tests and intervals of a comparison agree, on the direction and on a difference."""

import math
from collections import Counter
from collections.abc import Sequence

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.registry import procedure_of
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.agreement import share_words
from reportgen.outputs.appendix.cells import target_words
from reportgen.outputs.appendix.comparison import obstacle
from reportgen.outputs.appendix.output import Prose
from reportgen.outputs.document import Paragraph
from reportgen.outputs.groups import against, compared, group_label, reference
from reportgen.stats import families
from reportgen.text.inline import italic
from reportgen.text.notation import plain
from reportgen.text.numbers import listed, percent

# For each estimand: its value if the groups are alike, and its sign if the group's events are
# fewer or later. A ratio of quantiles or of rates would only repeat its difference.
_CONTRASTS = {
    "hazard-ratio": (1, -1),
    "quantile-difference": (0, 1),
    "rmst-difference": (0, 1),
    "survival-difference": (0, 1),
    "incidence-difference": (0, -1),
}
_ONE_SIDED = frozenset({"p-better", "p-worse"})


def _paragraphs(view: View) -> list[Paragraph]:
    if view.settings.group is not None and not compared(view):
        return [Paragraph(obstacle(view))]
    paragraphs = []
    for group in compared(view):
        rows = _contrasts(view, group)
        sentences = [_direction(view, group, rows), _intervals(view, rows), _tests(view, group)]
        text = " ".join(filter(None, sentences)) or "No comparison is estimable."
        paragraphs.append(Paragraph(italic(against(view, group) + ".") + " " + text))
    return paragraphs


def _contrasts(view: View, group: str) -> list[Result]:
    """In all subjects, at the primary level."""
    featured = {"quantile-difference": {"at": featured_quantile(view.settings)}}
    match = {"group": group, "given": "", "level": view.level}
    return [
        row
        for estimand in _CONTRASTS
        for row in view.results(estimand, **match, **featured.get(estimand, {}))
    ]


def _sign(row: Result) -> int:
    """1 if the estimate points to fewer or later events in the group, -1 if in the reference."""
    null, sign = _CONTRASTS[row.estimand]
    if math.isclose(row.estimate, null, abs_tol=1e-12):
        return 0
    return sign if row.estimate > null else -sign


def _excludes_null(row: Result) -> bool:
    null, _ = _CONTRASTS[row.estimand]
    return row.lower > null or row.upper < null or "open-at-null" in row.flags


def _direction(view: View, group: str, rows: Sequence[Result]) -> str:
    rows = [row for row in rows if not math.isnan(row.estimate)]
    if not rows:
        return ""
    words = {1: group_label(view, group), -1: group_label(view, reference(view)), 0: "neither"}
    signs = [sign for sign, _ in Counter(map(_sign, rows)).most_common()]
    most, *others = ([row for row in rows if _sign(row) == sign] for sign in signs)
    start = f"Events are fewer or later in {words[signs[0]]} by"
    if not others:
        return f"{start} every estimate."
    rest = (f"in {words[_sign(each[0])]} by {_named(view, each, rows)}" for each in others)
    count = f"{len(most)} of {len(rows)} estimates"
    return f"The direction is mixed. {start} {count}, but {'; '.join(rest)}."


def _intervals(view: View, rows: Sequence[Result]) -> str:
    rows = [row for row in rows if not (math.isnan(row.lower) and math.isnan(row.upper))]
    excluding = [row for row in rows if _excludes_null(row)]
    if not rows:
        return ""
    verdict = _doing(excluding, rows, "interval", "exclude")
    text = f"At {percent(view.level)}, {verdict} “no difference”"
    return text + _exceptions(view, excluding, rows)


def _tests(view: View, group: str) -> str:
    rows = [
        row
        for row in view.results("equality", group=group, reference=reference(view), given="")
        # The test of a model's coefficients does not compare the groups' curves.
        if math.isfinite(row.p_value) and procedure_of(row).family != families.QUANTILE_COMPARISONS
    ]
    if not rows:
        return ""
    # Each test is judged at the size that matches the intervals.
    sides = [1 if _ONE_SIDED.isdisjoint(row.flags) else 2 for row in rows]
    sizes = [round((1 - view.level) / each, 12) for each in sides]
    rejecting = [row for row, size in zip(rows, sizes, strict=True) if row.p_value < size]
    words = dict.fromkeys(
        percent(size) + " one-sided" * (each == 2) for size, each in zip(sizes, sides, strict=True)
    )
    text = f"At {' or '.join(words)}, {_doing(rejecting, rows, 'test', 'reject')} “no difference”"
    return text + _exceptions(view, rejecting, rows)


def _doing(some: Sequence[Result], rows: Sequence[Result], noun: str, verb: str) -> str:
    """Such as `3 of the 8 tests reject`, or `the one test does not reject`."""
    if len(rows) == 1 and not some:
        return f"the one {noun} does not {verb}"
    return f"{share_words(len(some), len(rows), noun)} {verb}{'s' * (len(some) <= 1)}"


def _exceptions(view: View, some: Sequence[Result], rows: Sequence[Result]) -> str:
    """The end of a sentence that counts `some` of the rows: it names the smaller party."""
    rest = [row for row in rows if not any(row is each for each in some)]
    if not some or not rest:
        return "."
    if len(some) < len(rest):
        return f": {_named(view, some, rows)}."
    return f": all but {_named(view, rest, rows)}."


def _named(view: View, some: Sequence[Result], rows: Sequence[Result]) -> str:
    """By what they estimate, with the methods where these are not all that estimate it."""
    if some[0].estimand == "equality":
        return "; ".join(map(_method_name, some))
    targets: dict[str, list[str]] = {}
    for row in some:
        targets.setdefault(_target(view, row), []).append(_method_name(row))
    names = []
    for target, methods in targets.items():
        whole = len(methods) == sum(_target(view, row) == target for row in rows)
        names.append(f"the {target}" + ("" if whole else f" ({'; '.join(methods)})"))
    return listed(names)


def _method_name(row: Result) -> str:
    """With its parameters, if it has any."""
    _, bracket, parameters = row.method.partition("(")
    return plain(procedure_of(row).name) + f" ({parameters.partition(')')[0]})" * bool(bracket)


def _target(view: View, row: Result) -> str:
    plain_names = {
        "hazard-ratio": "hazard ratio",
        "rmst-difference": "restricted mean",
    }
    return plain_names.get(row.estimand) or target_words(
        view, row.estimand.removesuffix("-difference"), row.at
    )


COMPARISONS = Prose(_paragraphs)
