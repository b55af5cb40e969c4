"""The main results in the key of a figure of curves, and the sentences that explain them."""

from collections.abc import Callable, Sequence

from reportgen.analysis.findings import Result
from reportgen.analysis.main_comparison import main_ratio, main_test
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import confidence, with_interval
from reportgen.outputs.appendix.comparison_words import two_sided
from reportgen.outputs.figures.canvas import Frame, fitted
from reportgen.outputs.figures.curve_frame import KeyColumn
from reportgen.outputs.headline import comparison_words, headline, main_landmark
from reportgen.stats.flags import FLAGS
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import quantile_name


def key_columns(view: View, groups: Sequence[str], frame: Frame) -> list[KeyColumn]:
    settings, style = view.settings, view.style
    found = {group: headline(view, group) for group in groups}

    def column(name: str, usual: str, texts: dict[str, str]) -> KeyColumn:
        own = frame.labels.get(name)
        return KeyColumn(usual if own is None else fitted(own, 1.3, 3, bold=True), texts)

    def texts(part: str, text: Callable[[Result], str]) -> dict[str, str]:
        return {g: text(row) for g, each in found.items() if (row := getattr(each, part))}

    counts = {group: each.events_of_subjects for group, each in found.items()}
    columns = [column("events", "Events /\nsubjects", counts)]
    own_interval = f"\n({confidence(view, view.level)})"
    if medians := texts("median", lambda row: with_interval(row, view.time, settings.sides)):
        median = quantile_name(featured_quantile(settings)).capitalize()
        median += f", {settings.unit}" * bool(settings.unit)
        columns.append(column("median", median + own_interval, medians))
    if rates := texts("incidence", lambda row: with_interval(row, style.rate, settings.sides)):
        moment = view.moment(main_landmark(view) or 0)
        columns.append(column("incidence", f"At {moment}{own_interval}", rates))
    if ratios := texts("hazard_ratio", lambda row: with_interval(row, style.ratio)):
        heading = f"{main_ratio(settings).heading}\n({two_sided(view, view.level)})"
        tests = texts("test", lambda row: style.p_value(row.p_value))
        p_heading = "p-value" if settings.alternative == "two-sided" else "one-sided p"
        columns += [
            column("hazard-ratio", heading, {str(settings.reference): "Reference", **ratios}),
            column("p-value", f"{main_test(settings).heading}\n{p_heading}", tests),
        ]
    return columns


def key_sentences(view: View, groups: Sequence[str], frame: Frame) -> list[str]:
    """What the hazard ratios and tests are, and why any of them is missing."""
    texts = (text for each in key_columns(view, groups, frame) for text in each.texts.values())
    missing = any(view.style.not_estimable in text for text in texts)
    sentences: list[str] = [view.style.not_estimable_note] * missing
    compared = {g: each for g in groups if (each := headline(view, g)).hazard_ratio and each.test}
    if compared:
        sentences.append(comparison_words(view))
    for group, each in compared.items():
        flags = [flag for row in (each.hazard_ratio, each.test) if row for flag in row.flags]
        sentences += [group + ": " + typeset(FLAGS[flag]) for flag in dict.fromkeys(flags)]
    return sentences


def limits_sentence(view: View, method: Text) -> Text:
    drawn = "Shading" if view.settings.sides == "two-sided" else "Thin steps"
    return typeset("{}: pointwise {} ({}).", drawn, confidence(view, view.level), method)
