"""The kinds of output. Any table or figure of the appendix is one more."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.analysis.compute import applies
from reportgen.analysis.counts import COUNTS
from reportgen.analysis.curves import CURVES
from reportgen.analysis.incidence.cumulative import AALEN_JOHANSEN
from reportgen.analysis.procedure import PARTS, Procedure
from reportgen.errors import InputError, did_you_mean, one_of
from reportgen.outputs import summary_rows
from reportgen.outputs.document import Figure, Paragraph, Table
from reportgen.outputs.figures import forest, incidence, kaplan_meier
from reportgen.outputs.groups import with_size
from reportgen.outputs.headline import HEADLINE_CALCULATIONS
from reportgen.outputs.report import listing, overview
from reportgen.outputs.report.kind import FIGURE, LISTING, TABLE, Kind, Material
from reportgen.outputs.summary_table import summary_table
from reportgen.study.model import Analysis
from reportgen.study.output import Output

_CURVE_KEYS = (
    "ticks",
    "range",
    "rate_range",
    "at_risk",
    "cumulative_events",
    "limits",
    "statistics",
)


def _summary(material: Material) -> list[Table | Paragraph]:
    view, settings = material.view, material.settings
    rows = settings.rows or list(PARTS)
    table = summary_table(view, view.groups, rows, "", settings.labels, with_size)
    return [table if table.rows else Paragraph("This analysis has none of the chosen rows.")]


def _unknown_rows(output: Output) -> list[str]:
    names = summary_rows.row_names()
    unknown = (name for name in output.rows or () if name not in names)
    return [f"a summary has no row {name!r}.{one_of(name, names, 'rows')}" for name in unknown]


def _absent_rows(output: Output, analyses: Sequence[Analysis]) -> Iterator[str]:
    """One list of rows may serve unlike analyses, so a row that any of them has is no slip."""
    for name in output.rows or ():
        entries = summary_rows.calculations_for([name])
        if not any(applies(entry, analysis) for entry in entries for analysis in analyses):
            keys = {entry.asked_by if isinstance(entry, Procedure) else "" for entry in entries}
            keys = (keys | {"strata" * name.endswith("-stratified")}) - {""}
            cure = f", or set the analysis's {' and '.join(sorted(keys))}" * bool(keys)
            yield f"the row {name!r} is not computed, so not printed. Remove it from rows{cure}."


def _uncaptioned(figures: Sequence[Figure]) -> list[Figure]:
    """The output's own titles and page numbers say what the appendix's caption would."""
    return [replace(figure, caption="") for figure in figures]


def _forest(material: Material) -> Sequence[Figure | Paragraph]:
    figures = forest.forest_figures(material.view, material.frame)
    return _uncaptioned(figures) or [Paragraph("The data have one group, so none is compared.")]


def _ratio_axis_problems(output: Output) -> list[str]:
    problems = []
    if output.range and not 0 < output.range[0] <= 1 <= output.range[1]:
        problems.append("a forest plot's range must start above 0 and take in 1, as [0.25, 4].")
    if output.ticks and (len(output.ticks) < 2 or min(output.ticks) <= 0):
        problems.append("a forest plot's ticks are a list of ratios above 0, as [0.5, 1, 2].")
    return problems


def _listing(material: Material) -> list[Table]:
    assert material.subjects
    return listing.listing_tables(material.view, material.subjects, material.settings.labels)


def _if_competing(analysis: Analysis) -> str:
    why = "Other events compete, so one minus Kaplan–Meier is no risk. Use the kind 'incidence'."
    return why if analysis.competing_values else ""


_OWN = (
    Kind(
        "summary",
        TABLE,
        "summary",
        _summary,
        needs=lambda rows: summary_rows.calculations_for(rows or list(PARTS)),
        keys=("rows",),
        labels=summary_rows.label_names(),
        problems=_unknown_rows,
        doubts=_absent_rows,
    ),
    Kind(
        "kaplan-meier",
        FIGURE,
        kaplan_meier.TITLE,
        lambda made: _uncaptioned(kaplan_meier.kaplan_meier_figures(made.view, made.frame)),
        needs=lambda rows: HEADLINE_CALCULATIONS,
        draws=(COUNTS, CURVES),
        keys=("axis", *_CURVE_KEYS),
        labels=kaplan_meier.LABELS,
        obstacle=_if_competing,
    ),
    Kind(
        "incidence",
        FIGURE,
        "cumulative incidence",
        lambda made: _uncaptioned(incidence.incidence_figures(made.view, made.frame)),
        needs=lambda rows: HEADLINE_CALCULATIONS,
        draws=(COUNTS, AALEN_JOHANSEN),
        keys=_CURVE_KEYS,
        labels=incidence.LABELS,
        obstacle=lambda analysis: (
            "" if analysis.competing_values else "Name its `competing_values` first."
        ),
    ),
    Kind(
        "forest",
        FIGURE,
        "hazard ratio by subgroup",
        _forest,
        needs=lambda rows: forest.CALCULATIONS,
        keys=("ticks", "range", "favours"),
        labels=forest.LABELS,
        obstacle=lambda analysis: "" if analysis.subgroups else "Name its `subgroups` first.",
        problems=_ratio_axis_problems,
    ),
    Kind(
        "overview",
        TABLE,
        overview.TITLE,
        lambda made: [overview.overview_table(made.views, made.settings.labels)],
        needs=lambda rows: HEADLINE_CALCULATIONS,
        labels=overview.LABELS,
        whole_study=True,
    ),
    Kind(
        "listing",
        LISTING,
        "times and outcomes by subject",
        _listing,
        needs=lambda rows: (),
        labels=listing.LABELS,
    ),
)
KINDS = {kind.name: kind for kind in _OWN}


def find_kind(typed: str) -> Kind:
    name = typed.strip().casefold().replace("_", "-").replace("–", "-").replace(" ", "-")
    if name in KINDS:
        return KINDS[name]
    from reportgen.outputs.report.from_appendix import APPENDIX_KINDS  # the whole appendix's code

    if name in APPENDIX_KINDS:
        return APPENDIX_KINDS[name]
    raise InputError(
        f"there is no kind {typed!r}.{did_you_mean(name, [*KINDS, *APPENDIX_KINDS])} The kinds are "
        f"{', '.join(KINDS)}, and those of the appendix, which `reportgen outputs` lists."
    )
