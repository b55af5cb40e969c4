"""The commands that take a study through the pipeline."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reportgen.cli.options import with_study_options
from reportgen.cli.output import FormatOption, PrintedFormat, print_table

if TYPE_CHECKING:
    from reportgen.pipeline.work import Working

SourcePath = Annotated[
    Path, typer.Argument(metavar="SOURCE", help="A study file (.toml) or a data file.")
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write.")]
Depfile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the files read, as a rule for make.")
]
Workers = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Processes to use; one for each core by default."),
]


def with_progress(workers: int | None) -> "Working":
    from reportgen.pipeline.work import Working

    return Working(workers, progress=True)


@with_study_options
def build(
    source: SourcePath,
    out: Out,
    options: dict[str, Any],
    word: Annotated[bool, typer.Option("--word", help="Also write appendix.docx.")] = False,
    workers: Workers = None,
) -> None:
    """Write the appendix, with its results, tables and figures."""
    from reportgen.pipeline import stages
    from reportgen.study.read import open_source

    opened = open_source(source, options | ({"word": True} if word else {}))
    stages.build(opened, out, with_progress(workers))
    typer.echo(f"Wrote the appendix to {out}", err=True)


@with_study_options
def analyze(
    source: SourcePath, options: dict[str, Any], style: FormatOption = PrintedFormat.TABLE
) -> None:
    """Print the result table, and render nothing."""
    from reportgen.analysis.compute import omissions, results_only
    from reportgen.analysis.workload import prepare_all
    from reportgen.load import load_study, warn
    from reportgen.study.read import open_source

    opened = open_source(source, options)
    loaded = load_study(opened)
    warn(loaded)
    trials = prepare_all(loaded, opened.study.seed)
    for trial in trials:
        for note in omissions(trial):
            typer.echo(f"{trial.settings.name}: {note}", err=True)
    print_table(results_only(trials), style)


@with_study_options
def init(
    datafile: Annotated[Path, typer.Argument(help="The data file to describe.")],
    options: dict[str, Any],
    out: Out = Path(),
) -> None:
    """Write a commented study.toml and a Makefile for a data file."""
    from reportgen.cli.init import init_study

    for path in init_study(datafile, out, options):
        typer.echo(f"Wrote {path}", err=True)


def compute(source: SourcePath, out: Out, depfile: Depfile = None, workers: Workers = None) -> None:
    """Stage 1, for make: results.csv and tables/."""
    from reportgen.pipeline import stages
    from reportgen.study.read import open_source

    stages.compute(open_source(source), out, depfile, with_progress(workers))


def figures(source: SourcePath, out: Out, workers: Workers = None) -> None:
    """Stage 2, for make: figures/, from the stored tables."""
    from reportgen.pipeline import stages
    from reportgen.study.read import open_source

    stages.figures(open_source(source), out, with_progress(workers))


def render(source: SourcePath, out: Out, depfile: Depfile = None, workers: Workers = None) -> None:
    """Stage 3, for make: the appendix and manifest.json."""
    from reportgen.pipeline import stages
    from reportgen.study.read import open_source

    stages.render(open_source(source), out, depfile, with_progress(workers))


def outputs(
    source: SourcePath,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write them into DIR/outputs.")
    ] = None,
    depfile: Depfile = None,
    workers: Workers = None,
    style: FormatOption = PrintedFormat.TABLE,
) -> None:
    """List the tables and figures that an [[output]] can name; with --out, write the study's."""
    from reportgen.study.read import open_source

    opened = open_source(source)
    if out is None:
        from reportgen.pipeline.outputs import identifier_table

        print_table(identifier_table(opened), style)
        return
    from reportgen.pipeline import stages

    count = stages.outputs(opened, out, depfile, with_progress(workers))
    said = f"Wrote {count} output{'s' * (count != 1)} to {out / 'outputs'}"
    typer.echo(said if count else f"{source} has no [[output]] to write. Add one.", err=True)


COMMANDS = (build, analyze, init, outputs, compute, figures, render)
