"""What was simulated for one analysis, and what was not."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from reportgen.analysis.coverage import COVERAGE, GroupFacts, simulated_landmarks
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import method_link
from reportgen.outputs.appendix.coverage.caveats import ANCHOR, TITLE
from reportgen.outputs.appendix.output import Prose
from reportgen.outputs.document import Paragraph
from reportgen.outputs.groups import group_name
from reportgen.outputs.held_level import group_facts
from reportgen.simulate.fitted import FEWEST_EVENTS
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text, linked
from reportgen.text.numbers import count, fixed, listed, quantile_name, short

_MOST_NAMED = 12  # of the methods that are left out


def _introduction(view: View) -> list[Paragraph]:
    facts = group_facts(view)
    sentences = [*_remarks(view, facts), *_costly(view, facts)]
    if view.has(COVERAGE):
        fitted = {group: each for group, each in facts.items() if each.pieces}
        pointer = Text("The figures are a guide, not a guarantee: see {} under Methods.")
        sentences = [_model(view, fitted), pointer.format(linked(TITLE, ANCHOR)), *sentences]
    return [Paragraph(Text(" ").join(sentences))]


def _by_group(view: View, facts: dict[str, GroupFacts], text: Callable[[GroupFacts], str]) -> str:
    """One value if the groups share it, and otherwise each with its group."""
    values = {group_name(view, group): text(each) for group, each in facts.items()}
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    return listed([f"{value} for {group}" for group, value in values.items()])


def _model(view: View, facts: dict[str, GroupFacts]) -> str:
    def step(each: GroupFacts) -> str:
        rounded = float(f"{each.step:.4g}")
        return view.moment(rounded).removeprefix("time ") if rounded else "none"

    trials = _by_group(view, facts, lambda each: count(each.replicates))
    gap = fixed(max(each.largest_gap for each in facts.values()), 2)
    return (
        f"Each group was simulated at its own size (trials: {trials}), from a curve within {gap} "
        "of its Kaplan–Meier curve, with times rounded up as its own are "
        f"(step: {_by_group(view, facts, step)})."
    )


def _remarks(view: View, facts: dict[str, GroupFacts]) -> Iterator[str]:
    quantile = quantile_name(featured_quantile(view.settings))
    names = {group: "the trial" if view.settings.group is None else group for group in facts}
    for group, each in facts.items():
        if each.left_out:
            yield f"No coverage was simulated for {names[group]}: {each.left_out}."
        if each.extrapolated:
            yield f"The {quantile} of {names[group]} lies beyond follow-up, and gets no figure."
        if each.late:
            times = listed([view.moment(time) for time in each.late])
            yield f"Follow-up of {names[group]} ends before {times}, where nothing was simulated."
    if early := [
        f"{names[group]} at {listed([view.moment(time) for time in each.early])}"
        for group, each in facts.items()
        if each.early
    ]:
        yield (
            f"Too few events (under {FEWEST_EVENTS}) lie before the landmark to support a figure "
            f"for {'; '.join(early)}. So early, the usual intervals can cover far less often than "
            "their level; the beta product is built not to."
        )
    landmarks = view.settings.at or ()
    if len(chosen := simulated_landmarks(landmarks)) < len(landmarks) and view.has(COVERAGE):
        yield f"Of the landmarks, only {listed(list(map(short, chosen)))} were considered."


def _costly(view: View, facts: dict[str, GroupFacts]) -> Iterator[Text]:
    groups = defaultdict(list)
    for group, each in facts.items():
        if each.costly:
            groups[tuple(each.costly)].append(group_name(view, group))
    for methods, names in groups.items():
        yield Text("Left out for cost{}: {}.").format(
            "" if len(names) == len(facts) else f" in {listed(names)}",
            Text("; ").join(method_link(ONE_SAMPLE[name]) for name in methods)
            if len(methods) <= _MOST_NAMED
            else f"the {len(methods)} methods that have no figures below",
        )


INTRODUCTION = Prose(_introduction)
