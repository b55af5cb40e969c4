"""How the comparison depends on one covariate: its two figures, and the finding in words."""

from functools import partial

from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import part_of
from reportgen.outputs.appendix.compare.words import link
from reportgen.outputs.document import Block, Figure, Paragraph
from reportgen.outputs.figures.compare.plan import (
    band_parts,
    compared,
    covariate_parts,
    covariates,
    profile_words,
    quantiles_word,
    value_words,
)
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import listed, percent, quantile_name


def main_method(view: View, group: str) -> str:
    """Empty if no interval of Chen and Chang's is computed."""
    return str(view.table("comparison-models", group=group)["method"].iloc[0])


def dependence_blocks(view: View, covariate: str) -> list[Block]:
    label = view.label(covariate)
    blocks: list[Block] = []
    parts = covariate_parts(view, covariate)
    caption = f"Difference and ratio of {quantiles_word(view)} against {label}"
    for name, groups in parts.items():
        findings = [_finding(view, covariate, group) for group in groups]
        notes = [*findings, _note(view, covariate, groups)]
        blocks.append(Figure(view.figure_name(name), caption + part_of(list(parts), name), notes))
    drawn = {group for groups in parts.values() for group in groups}
    undrawn = [each for each in compared(view) if main_method(view, each) and each not in drawn]
    if undrawn:
        which = listed([view.group_phrase(group) for group in undrawn])
        blocks.append(Paragraph(f"For {which}, no interval is estimable at any value of {label}."))
    names = list(band_parts(view, covariate))
    caption = f"Kaplan–Meier estimates by group and {label}"
    return blocks + [
        Figure(view.figure_name(name), caption + part_of(names, name)) for name in names
    ]


def _finding(view: View, covariate: str, group: str) -> str:
    name = quantile_name(featured_quantile(view.settings))
    where = partial(_where, view, covariate, group)
    start = f"For {view.group_phrase(group)}, the pointwise {percent(view.level)} interval"
    findings = [
        f"for {where(verdict)}, where its {name} is {verdict} than the reference's"
        for verdict in ("shorter", "longer")
        if where(verdict)
    ]
    text = f"{start} excludes a difference of 0 {', and '.join(findings)}"
    if not findings:
        text = f"{start} always includes a difference of 0, for {where('includes-null')}"
    if where("not-estimable"):
        text += f"; it is not estimable for {where('not-estimable')}"
    return text + "."


def _where(view: View, covariate: str, group: str, verdict: str) -> str:
    """The covariate with its values that have this verdict; empty if none has."""
    match = {"covariate": covariate, "group": group, "verdict": verdict, "level": view.level}
    stretches = view.table("against-covariate-verdicts", **match)
    if stretches.empty:
        return ""
    if covariates(view)[covariate]:
        values = view.table("against-covariate", estimand="quantile-difference", **match)["value"]
        return f"{view.label(covariate)} = {' or '.join(values)}"
    ends = zip(stretches["first"], stretches["last"], strict=True)
    words = [(value_words(float(first)), value_words(float(last))) for first, last in ends]
    spans = [f"at {first}" if first == last else f"from {first} to {last}" for first, last in words]
    return f"{view.label(covariate)} {listed(spans)}"


def _note(view: View, covariate: str, groups: tuple[str, ...]) -> Text:
    methods = {group: link(main_method(view, group)) for group in groups}
    names = next(iter(methods.values()))
    if len(set(methods.values())) > 1:
        names = Text("; ").join(method + f" ({group})" for group, method in methods.items())
    note = typeset(
        "{}. The intervals are pointwise: each holds at one value, not over the whole range at "
        "once. One that runs to the edge is unbounded. Grey line: no difference.",
        names,
    )
    if not covariates(view)[covariate]:
        note += " Bars at the foot: the observed range of the covariate in each group."
    usual = view.facts.details["usual_profile"]
    if rest := {name: usual[name] for name in covariates(view) if name != covariate}:
        note += f" Held at {profile_words(view, rest)}."
    return note
