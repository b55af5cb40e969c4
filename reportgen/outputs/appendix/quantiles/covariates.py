"""The comparison given covariates: the models, the intervals at each profile, and the figures."""

import math

from reportgen.analysis.findings import Result
from reportgen.analysis.quantiles.comparison import MODEL_TEST_SIZE
from reportgen.analysis.quantiles.procedures import EQUAL_COEFFICIENTS
from reportgen.analysis.quantiles.reflection import featured_quantile
from reportgen.analysis.stored import View
from reportgen.outputs.appendix.cells import quantiles_word, signs_note
from reportgen.outputs.appendix.output import AppendixOutput, Prose
from reportgen.outputs.appendix.quantiles.contrasts import (
    OTHER_QUANTILES,
    contrast_table,
    method_rows,
)
from reportgen.outputs.appendix.quantiles.profiles import (
    covariates,
    main_method,
    profile_words,
    profiles,
    value_words,
)
from reportgen.outputs.document import (
    Cell,
    Heading,
    Paragraph,
    Row,
    Table,
    heading_row,
)
from reportgen.outputs.footnotes import Footnotes
from reportgen.outputs.groups import against, compared, group_label, reference
from reportgen.stats.quantiles.pair import PAIR_METHODS, WITHOUT_PROFILE
from reportgen.text.inline import Text
from reportgen.text.notation import typeset
from reportgen.text.numbers import fixed, listed, percent

_MODELS = {"stratified": "the stratified model", "unstratified": "a separate model for each group"}


def _introduction(view: View) -> Text:
    text = typeset(
        "Cox models in {} give each group's curve for a subject with given covariates. The "
        "stratified model has common coefficients and a baseline hazard for each group.",
        view.columns_words(list(covariates(view))),
    )
    if view.settings.model != "auto":
        return text + f" The study's settings choose {_MODELS[view.settings.model]}."
    text += (
        " Following Chen and Chang, it is chosen unless a test at "
        f"{percent(MODEL_TEST_SIZE)} finds that the groups' coefficients differ. The limits "
        "do not allow for that choice: if the test misses a real difference, the coverage of a 95% "
        "interval can fall to about 88%, and lower at the edge of a covariate's range."
    )
    outcomes: dict[tuple[str, str], list[str]] = {}
    for group in compared(view):
        model = _MODELS[view.table("comparison-models", group=group)["model"].iloc[0]]
        verdict = "does not reject" if model == _MODELS["stratified"] else "rejects"
        if math.isnan(_test(view, group).p_value):
            verdict = "cannot be made"
        outcomes.setdefault((verdict, model), []).append(group)
    for (verdict, model), groups in outcomes.items():
        which = Text("")
        if len(outcomes) > 1:
            which += " for " + listed([view.group_phrase(group) for group in groups])
        elif len(groups) > 1:
            which += " for all the comparisons" if verdict == "rejects" else " for any comparison"
        elif math.isfinite(p := _test(view, groups[0]).p_value):
            which = typeset(" ($p$ {})", view.style.p_relation(p))
        text += typeset(" The test {}{}, so {} is used.", verdict, which, model)
    return text


def _test(view: View, group: str) -> Result:
    return view.result("equality", group=group, method=EQUAL_COEFFICIENTS)


def _missing(view: View) -> str:
    return view.left_out_words(view.facts.details["missing_covariate"], "covariate")


def _coefficients(view: View) -> Table:
    footnotes, rows = Footnotes(), []
    for group, table in view.table("cox-coefficients").groupby("group", sort=False):
        rows.append(heading_row(against(view, str(group))))
        for term, fits in table.groupby("term", sort=False):
            cells = [
                Cell(
                    _coefficient(view, fit["coefficient"], fit["standard_error"]),
                    footnotes.flags(filter(None, fit["flags"].split(";"))),
                )
                for fit in fits.to_dict("records")
            ]
            centre = value_words(float(fits["centre"].iloc[0]))
            rows.append(Row([_term_words(view, str(term)), centre, *cells], indent=True))
        test = _test(view, str(group))
        text = Text(view.style.not_estimable)
        if math.isfinite(test.estimate):
            text = typeset(
                "$χ^2$ = {}, $p$ {}",
                view.style.statistic(test.estimate),
                view.style.p_relation(test.p_value),
            )
        marks = footnotes.flags(flag for flag in test.flags if not flag.endswith("-chosen"))
        rows.append(Row(["Test of equal coefficients", "", Cell(text, marks, 2)], indent=True))
    headings = [Heading("Term", "left"), Heading("Centre", "centre")]
    groups = compared(view)
    sides = (
        group_label(view, groups[0]) if len(groups) == 1 else "Group",
        group_label(view, reference(view)),
    )
    headings += [Heading(side, "centre", above="Separate models") for side in sides]
    headings.append(Heading("Stratified model", "centre"))
    note = "Coefficient (standard error), by Breslow's likelihood. "
    firsts = [f"{view.label(name)} = {each[0]}" for name, each in covariates(view).items() if each]
    if firsts:
        note += f"Each category is set against the first ({'; '.join(firsts)}). "
    note += (
        "The curves depend on the centre, which is the study's value or else the term's mean over "
        f"all groups. {_missing(view)}"
    ).rstrip() + signs_note(view, rows, " ")
    return Table("Cox models of the covariates", headings, rows, [note, *footnotes.notes()])


def _term_words(view: View, term: str) -> str:
    words = {
        f"{name}={each}": f"{view.label(name)} = {each}"
        for name, categories in covariates(view).items()
        for each in categories
    }
    return words.get(term, view.label(term))


def _coefficient(view: View, value: float, error: float) -> str:
    """Four decimals, or more for a covariate in small units."""
    if math.isnan(value):
        return view.style.not_estimable
    decimals = max(4, 1 - math.floor(math.log10(error)))
    return f"{fixed(value, decimals)} ({fixed(error, decimals)})"


def _conditional_table(view: View, level: float) -> Table:
    computed, p = view.facts.details["comparisons"], featured_quantile(view.settings)
    methods = [each for each in computed if each not in WITHOUT_PROFILE]
    averaged = [each for each in computed if each in WITHOUT_PROFILE and PAIR_METHODS[each].model]
    footnotes, rows = Footnotes(), []
    for group in compared(view):
        match, main = {"group": group, "at": p, "level": level}, main_method(view, group)
        for given, profile in profiles(view).items() if methods else ():
            rows.append(heading_row(f"{against(view, group)}, at {profile_words(view, profile)}"))
            rows += method_rows(view, methods, footnotes, match, main=main, given=given)
        if averaged:
            rows.append(heading_row(f"{against(view, group)}, over the subjects' own covariates"))
            rows += method_rows(view, averaged, footnotes, match)
    notes = [_missing(view)] if _missing(view) else []
    if any(row.kind == "shaded" for row in rows):
        notes.insert(0, "Shaded: the main interval; the others are sensitivity analyses.")
    if len(view.settings.quantiles) > 1:
        notes.append(OTHER_QUANTILES)
    caption = f"Difference and ratio of {quantiles_word(view)}, given the covariates"
    return contrast_table(view, caption, ["Method"], level, rows, footnotes, notes)


def obstacle(view: View) -> str:
    return "" if view.has("comparison-models") else "No method that uses covariates was computed."


INTRODUCTION = Prose(lambda view: [Paragraph(_introduction(view))])
MODELS = AppendixOutput(
    "covariate-models",
    "table",
    "Cox models of the covariates",
    lambda view: [_coefficients(view)] if view.has("cox-coefficients") else [],
)
CONDITIONAL_CONTRASTS = AppendixOutput(
    "conditional-contrasts",
    "table",
    "Difference and ratio of quantiles, given the covariates",
    lambda view: [_conditional_table(view, level) for level in view.settings.levels],
)
