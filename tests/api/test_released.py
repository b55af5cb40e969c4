"""What a release made public stays public, and nothing becomes public by accident."""

import inspect
import tomllib
from pathlib import Path

import typer

import reportgen
from reportgen.analysis.findings import RESULT_COLUMNS
from reportgen.analysis.registry import CALCULATIONS, METHODS, estimands
from reportgen.cli.app import make_app
from reportgen.outputs.report.from_appendix import APPENDIX_KINDS
from reportgen.outputs.report.kinds import KINDS
from reportgen.outputs.summary_rows import row_names
from reportgen.shipped import TEMPLATES
from reportgen.simulate.design import Design, Scenario
from reportgen.simulate.tally import COLUMNS
from reportgen.stats.flags import FLAGS
from reportgen.study.data import Data
from reportgen.study.house_style import Decimals
from reportgen.study.model import Analysis, Study
from reportgen.study.output import Output
from reportgen.study.population import Population
from reportgen.study.report import Report


def python_names():
    members = {f"Results.{k}": v for k, v in vars(reportgen.Results).items() if k[0] != "_"}
    public = {name: getattr(reportgen, name) for name in reportgen.__all__} | members
    return [
        f"{name}({', '.join(inspect.signature(value).parameters)})"
        if inspect.isfunction(value)
        else name
        for name, value in public.items()
    ]


def surface():
    commands = typer.main.get_command(make_app()).commands
    models = {"top": Study, "report": Report, "data": Data, "analysis": Analysis}
    models |= {"population": Population, "design": Design, "scenario": Scenario}
    models |= {"output": Output, "decimals": Decimals}
    return {
        "output-kinds": sorted(KINDS | APPENDIX_KINDS),
        "summary-rows": sorted(row_names()),
        "python": sorted(python_names()),
        "result-columns": list(RESULT_COLUMNS),
        "simulation-columns": list(COLUMNS),
        "result-flags": sorted(FLAGS),
        "estimands": sorted(
            {each for method in METHODS for each in estimands(method)}
            | {each for entry in CALCULATIONS for each in entry.estimands}
        ),
        "template-files": sorted(path.name for path in TEMPLATES.iterdir()),
        "methods": sorted({method.identifier for method in METHODS}),
        **{f"keys-{name}": sorted(model.model_fields) for name, model in models.items()},
        **{
            f"command-{name}": sorted(
                flag
                for each in command.params
                for flag in (*each.opts, *each.secondary_opts)
                if flag.startswith("--")
            )
            for name, command in commands.items()
        },
    }


def test_the_public_surface_is_the_released_one():
    # Add to released.toml what a release adds. Never remove or rename an entry.
    released = tomllib.loads(Path(__file__).with_name("released.toml").read_text(encoding="utf-8"))
    assert surface() == released
