"""A simulation's rows → figures → report."""

from pathlib import Path

import pandas as pd

from reportgen.analysis.simulation import Simulation
from reportgen.outputs.figures.simulation import draw_simulation
from reportgen.outputs.simulation.report import simulation_report
from reportgen.pipeline.folder import publish
from reportgen.pipeline.reports import report_files
from reportgen.simulate.table import with_marks
from reportgen.text.tables import to_csv


def write_report(
    simulation: Simulation, table: pd.DataFrame, cells: pd.DataFrame | None, out: Path
) -> None:
    """`cells` are the published ones, for a shipped design."""
    judged = with_marks(table, one_sided=simulation.one_sided)
    figures = draw_simulation(judged, cells)
    report = simulation_report(simulation, judged, cells, figures)
    files = {f"figures/{name}.svg": drawing for name, drawing in figures.items()}
    files["simulation.csv"] = to_csv(table)
    if cells is not None:
        files["published.csv"] = to_csv(cells)
    publish(out, files | report_files(report, "simulation"))
