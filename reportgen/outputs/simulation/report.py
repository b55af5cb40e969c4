"""Put a simulation's report together."""

from collections.abc import Iterator

import pandas as pd

from reportgen.analysis.simulation import Simulation
from reportgen.outputs.document import (
    Block,
    Document,
    Figure,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
    heading_row,
)
from reportgen.outputs.figures.simulation import case_labels, plots
from reportgen.outputs.paging import part_of
from reportgen.outputs.simulated_rates import (
    HEADINGS,
    PLOT_NOTE,
    Record,
    key_to,
    measures_of,
    rate_cells,
    three_digits,
)
from reportgen.outputs.simulation.published import published_section
from reportgen.outputs.simulation.scenarios import scenario_table
from reportgen.text.numbers import count, fixed, percent, short
from reportgen.version import __version__

ESTIMANDS = {
    "quantile": "a quantile",
    "survival": "a survival probability",
    "quantile-difference": "a difference of quantiles",
    "quantile-ratio": "a ratio of quantiles",
}
_COUNTING = (
    "Every trial that is judged is counted: as covered, as missed on one side, or as having no "
    "interval. The length of an interval for one group's quantile is measured to the end of "
    "follow-up if a limit is not reached; for two groups the mean is over the finite lengths. The "
    "file simulation.csv holds every figure at full precision, with its Monte Carlo standard error."
)


def simulation_report(
    simulation: Simulation,
    table: pd.DataFrame,
    cells: pd.DataFrame | None,
    figures: dict[str, bytes],
) -> Document:
    """`table` is the marked one."""
    opening: list[Block] = [Paragraph(text) for text in (*simulation.notes, _COUNTING)]
    opening += map(Paragraph, simulation.warnings)
    if simulation.design:
        opening.append(scenario_table(simulation.design, simulation.experiments))
    sections = [Section("Design", opening, new_page=True)]
    if cells is not None and len(cells):
        sections.append(published_section(cells))
    if drawn := list(_plots(table)):
        sections.append(Section("Plots", drawn, new_page=True))
    results = [*_interval_tables(table), *_estimator_tables(table)]
    sections.append(Section("Results", results))
    facts = [
        ("Trials", count(sum(each.replicates for each in simulation.experiments))),
        ("Seed", str(simulation.seed)),
        ("Software", f"reportgen {__version__}"),
    ]
    identifier = simulation.shipped or simulation.title
    return Document(
        "Coverage study", simulation.title, identifier, sections, facts, figures=figures
    )


def _subject(rows: pd.DataFrame) -> str:
    first = rows.iloc[0]
    return f"{percent(first['level'])} intervals for {ESTIMANDS[first['estimand']]}"


def _shared(rows: pd.DataFrame) -> str:
    """What all these rows have in common, which their labels leave out."""
    first = rows.iloc[0]
    point = "t" if first["estimand"] == "survival" else "p"
    parts = {
        "scenario": first["scenario"],
        "n": f"n = {count(first['n'])}",
        "at": f"{point} = {short(first['at'])}",
    }
    common = [text for key, text in parts.items() if rows[key].nunique() == 1]
    return f" ({', '.join(common)})" if common else ""


def _plots(table: pd.DataFrame) -> Iterator[Figure]:
    captions = {plot.name: _subject(plot.rows) + _shared(plot.rows) for plot in plots(table)}
    for name, caption in captions.items():
        alike = [each for each in captions if captions[each] == caption]
        yield Figure(name, caption + part_of(alike, name), [PLOT_NOTE])


def _interval_tables(table: pd.DataFrame) -> Iterator[Table]:
    power = table["tested"] != table["truth"]
    for (is_power, *_), rows in table.groupby([power, "estimand", "level"], sort=False):
        measures = measures_of(rows.to_dict("records"))
        body = []
        for case, own in rows.groupby(case_labels(rows), sort=False):
            records = own.to_dict("records")
            length = three_digits(own["mean_length"])
            body.append(heading_row(str(case) + _share_reaching(own)))
            for each in records:
                rates, error = (
                    rate_cells(each, measures, length),
                    fixed(100 * each["coverage_se"], 2),
                )
                body.append(Row([*_named(each), *rates, error], indent=True))
        headings = [Heading("Method", "left"), Heading("Tested" if is_power else "True value")]
        headings += [*(Heading(HEADINGS[name]) for name in measures), Heading("SE")]
        notes = [f"{key_to(measures)} SE: the Monte Carlo standard error of the coverage."]
        if is_power:
            notes.append("The value tested is not the true one, so Low and High add to the power.")
        caption = ("Power of " if is_power else "") + _subject(rows) + _shared(rows)
        yield Table(caption, headings, body, notes)


def _share_reaching(rows: pd.DataFrame) -> str:
    if rows["judged"].equals(rows["replicates"]):
        return ""
    return f" (reached by {fixed(100 * rows['reached'].iloc[0], 1)}% of trials)"


def _named(record: Record) -> list[str]:
    value = record["tested"]
    return [f"{record['method']} {record['given']}".strip(), fixed(value, 3 if value < 1e3 else 0)]


def _estimator_tables(table: pd.DataFrame) -> Iterator[Table]:
    rows = table[table["level"].isna()]
    if rows.empty:
        return
    body = []
    for case, own in rows.groupby(case_labels(rows), sort=False):
        body.append(heading_row(str(case)))
        for each in own.to_dict("records"):
            errors = [fixed(1000 * each[name], 3) for name in ("mse", "mse_se")]
            savings = [fixed(100 * each[name], 1) for name in ("mse_saving", "mse_saving_se")]
            body.append(Row([*_named(each), *errors, *savings], indent=True))
    headings = [Heading("Estimator", "left"), Heading("True value")]
    for above in "Mean squared error × 1,000", "Saved by the first (%)":
        headings += [Heading("Value", above=above), Heading("SE", above=above)]
    yield Table(f"Estimators of a survival probability{_shared(rows)}", headings, body)
