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
        sentences = [_direction(view, group, rows), _intervals(view, rows)]
        sentences += [_tests(view, _test_rows(view, group)), _dependence(view, group)]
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
    names = {1: group_label(view, group), -1: group_label(view, reference(view))}
    kinds = ", ".join(dict.fromkeys(_target(view, row).partition(" at ")[0] for row in rows))
    signs = [sign for sign, _ in Counter(map(_sign, rows)).most_common()]

    def show(sign: int, number: int) -> str:
        finding = f"fewer or later events in {names[sign]}" if sign else "no difference"
        return f"show{'s' * (number == 1)} {finding}"

    if len(signs) == 1:
        every = share_words(len(rows), len(rows), "estimate").capitalize()
        return f"{every} ({kinds}) {show(signs[0], len(rows))}."
    most, *others = ([row for row in rows if _sign(row) == sign] for sign in signs)
    text = f"Of the {len(rows)} estimates ({kinds}), {len(most)} {show(signs[0], len(most))}"
    for each in others:
        sign = _sign(each[0])
        finding = f"in {names[sign]}" if sign and signs[0] else show(sign, len(each))
        text += f"; {len(each)} {finding}: {_named(view, each, rows)}"
    return text + "."


def _with_limits(rows: Sequence[Result]) -> list[Result]:
    return [row for row in rows if not (math.isnan(row.lower) and math.isnan(row.upper))]


def _intervals(view: View, rows: Sequence[Result]) -> str:
    rows = _with_limits(rows)
    excluding = [row for row in rows if _excludes_null(row)]
    if not rows:
        return ""
    verdict = _doing(excluding, rows, "interval", "exclude")
    text = f"At {percent(view.level)}, {verdict} “no difference”"
    return text + _exceptions(view, excluding, rows)


def _test_rows(view: View, group: str) -> list[Result]:
    return [
        row
        for row in view.results("equality", group=group, reference=reference(view), given="")
        # The test of a model's coefficients does not compare the groups' curves.
        if math.isfinite(row.p_value) and procedure_of(row).family != families.QUANTILE_COMPARISONS
    ]


def _is_one_sided(row: Result) -> bool:
    return not _ONE_SIDED.isdisjoint(row.flags)


def _size(view: View, row: Result) -> float:
    """Each test is judged at the size that matches the intervals."""
    return round((1 - view.level) / (2 if _is_one_sided(row) else 1), 12)


def _rejects(view: View, row: Result) -> bool:
    return row.p_value < _size(view, row)


def _tests(view: View, rows: Sequence[Result]) -> str:
    if not rows:
        return ""
    rejecting = [row for row in rows if _rejects(view, row)]
    sizes = dict.fromkeys(percent(_size(view, r)) + " one-sided" * _is_one_sided(r) for r in rows)
    text = f"At {' or '.join(sizes)}, {_doing(rejecting, rows, 'test', 'reject')} “no difference”"
    return text + _exceptions(view, rejecting, rows)


def shared_findings(view: View, group: str) -> dict[str, bool]:
    """For each thing that several methods compare: whether all or none exclude no difference."""
    found: dict[str, list[bool]] = {}
    for row in _with_limits(_contrasts(view, group)):
        found.setdefault(_quantity(view, row), []).append(_excludes_null(row))
    for row in _test_rows(view, group):
        found.setdefault(_quantity(view, row), []).append(_rejects(view, row))
    return {name: len(set(own)) == 1 for name, own in found.items() if len(own) > 1}


def _quantity(view: View, row: Result) -> str:
    """Where events compete, two families of ratios and of tests answer different questions."""
    if row.estimand in ("hazard-ratio", "equality"):
        return plain(procedure_of(row).family).lower()
    return _target(view, row)


def _dependence(view: View, group: str) -> str:
    """Different quantities can rightly disagree, so only methods for the same one are judged."""
    findings = shared_findings(view, group)
    if split := [f"the {name}" for name, same in findings.items() if not same]:
        return f"Whether a difference is found depends on the method for {listed(split)}."
    return "Methods for the same quantity agree on whether there is a difference." * bool(findings)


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
