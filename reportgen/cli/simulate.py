"""The command that runs a coverage study."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.output import FormatOption, PrintedFormat, print_table, write
from reportgen.errors import InputError
from reportgen.study.limits import WORKERS

if TYPE_CHECKING:
    import pandas as pd

    from reportgen.simulate.checkpoint import Checkpoint
    from reportgen.simulate.tally import RateRow

INTERRUPTED = 130
# Less work than this, counted in subjects times rows, ends before worker processes have started.
WORTH_WORKERS = 20_000_000


def simulate(
    design: Annotated[
        str,
        typer.Argument(
            metavar="DESIGN",
            help="A design file, a study file, slud-1984, fay-2013 or chen-chang-2007.",
        ),
    ],
    replicates: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Trials per scenario and size.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", min=0, help="The seed.")] = None,
    method: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Run this method. May be repeated.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Processes; one per core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    style: FormatOption = PrintedFormat.TABLE,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write a report with plots here.")
    ] = None,
) -> None:
    """Simulate each method's coverage. An interrupted run resumes when it is repeated."""
    from reportgen.analysis.simulation import open_simulation
    from reportgen.simulate.checkpoint import Checkpoint

    if scheduler and workers:
        raise InputError("--workers counts local processes, so leave it out with --scheduler.")
    WORKERS.check(workers or 0, f"--workers is {workers}")
    if out and out.exists() and not out.is_dir():
        raise InputError(f"--out {out} is a file. Give a folder.")
    simulation = open_simulation(design, replicates, seed, method or ())
    for warning in simulation.warnings:
        _say(warning)
    checkpoint = Checkpoint(simulation.experiments)
    rows = _run(checkpoint, workers, scheduler)

    from reportgen.simulate.published import compare
    from reportgen.simulate.table import as_table

    table, cells = as_table(rows), None
    if simulation.shipped and simulation.design and (out or style is PrintedFormat.TABLE):
        cells = compare(simulation.shipped, simulation.design, rows)
    if out:
        from reportgen.pipeline.simulation import write_report

        write_report(simulation, table, cells, out)
        _say(f"Wrote the report to {out}")
    checkpoint.discard()
    if style is PrintedFormat.TABLE:
        write(_for_reading(table, cells).encode())
    else:
        print_table(table, style)


def _say(message: str) -> None:
    typer.echo(message, err=True)


def _run(checkpoint: "Checkpoint", workers: int | None, scheduler: str | None) -> "list[RateRow]":
    from reportgen.simulate.cluster import dask_cluster
    from reportgen.simulate.executors import available_cores, local_processes

    experiments = checkpoint.experiments
    totals, total = checkpoint.load(), sum(each.replicates for each in experiments)
    if totals.blocks:
        _say(f"Resuming after {totals.replicates:,} of {total:,} replicates.")
    work = sum(each.replicates * each.n * len(each.model.targets) for each in experiments)
    workers = workers or (available_cores() if work > WORTH_WORKERS else 1)
    running = dask_cluster(scheduler, _say) if scheduler else local_processes(workers)
    # A batch system ends a job with SIGTERM, which should save the progress as Ctrl-C does.
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with running as executor, _progress_bar(totals.replicates, total) as progress:
            return checkpoint.finish(totals, executor, progress)
    except KeyboardInterrupt:
        done = checkpoint.load().replicates
        _say(f"Interrupted with {done:,} of {total:,} replicates saved; the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None
    finally:
        signal.signal(signal.SIGTERM, usual)


@contextmanager
def _progress_bar(done: int, total: int) -> Iterator[Callable[[int], object]]:
    """On a terminal only, so that logs and pipes stay clean."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich import console, progress

    bar = progress.Progress(
        "Simulating",
        progress.BarColumn(),
        "{task.completed:,} of {task.total:,}",
        progress.TimeRemainingColumn(),
        "left",
        console=console.Console(stderr=True),
        transient=True,
        refresh_per_second=4,
    )
    with bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda done: bar.update(task, completed=done)


def _for_reading(table: "pd.DataFrame", cells: "pd.DataFrame | None") -> str:
    """The rows, and then for a shipped design each published cell beside ours."""
    from reportgen.simulate.published import agreement
    from reportgen.text.tables import aligned

    errors = [name for name in table if str(name).endswith("_se") and name != "coverage_se"]
    same = ["tested"] if table["tested"].equals(table["truth"]) else []
    same += ["judged", "reached"] if table["judged"].equals(table["replicates"]) else []
    shares = (
        "coverage",
        "coverage_se",
        "error_low",
        "error_high",
        "undefined",
        "unbounded",
        "reached",
    )
    parts = [table.drop(columns=[*errors, *same]).round(dict.fromkeys(shares, 4))]
    if cells is not None and len(cells):
        parts += [cells.round({"gap": 5, "allowed": 5}), agreement(cells)]
    return "\n".join(map(aligned, parts))


COMMANDS = (simulate,)
