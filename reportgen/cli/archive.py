"""The commands that pack a build, check it, and compare results."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reportgen.cli.build import Out, SourcePath, Workers, with_progress
from reportgen.cli.options import with_study_options
from reportgen.cli.output import FormatOption, PrintedFormat, print_table, write
from reportgen.errors import InputError

if TYPE_CHECKING:
    from reportgen.archive.contents import Contents
    from reportgen.archive.rebuild import Rebuild
    from reportgen.archive.verify import Verification
    from reportgen.pipeline.manifest import Manifest

FAILED = 1
FILES_SHOWN = 6
_RESULTS_HELP = "A result table (such as CSV, JSON or Excel), a build folder or an archive."


@with_study_options
def archive(
    source: SourcePath,
    out: Out,
    options: dict[str, Any],
    without_data: Annotated[
        bool, typer.Option("--without-data", help="Pack only the hashes of the data files.")
    ] = False,
) -> None:
    """Pack the build in DIR, with all that rebuilds it, as DIR/archive.zip."""
    from reportgen.archive.pack import pack
    from reportgen.study.read import open_source

    path = pack(open_source(source, options), out, with_data=not without_data, options=options)
    typer.echo(f"Wrote {path}", err=True)


def verify(
    target: Annotated[
        Path,
        typer.Argument(metavar="ARCHIVE", help="An archive, packed or not, or a build folder."),
    ],
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="Also make it again, and compare.")
    ] = False,
    inputs: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="An input that it lacks, or a folder. May be repeated."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the rebuilt files here.")
    ] = None,
    workers: Workers = None,
) -> None:
    """Name each changed, missing or added file of an archive or a build folder."""
    from reportgen.archive.contents import opened
    from reportgen.archive.verify import check

    if (inputs or out) and not rebuild:
        raise InputError("--inputs and --out belong to a rebuild. Add --rebuild.")
    if absent := [str(place) for place in inputs or () if not place.exists()]:
        raise InputError(f"--inputs {absent[0]}: there is no such file or folder.")
    if out and out.resolve().is_relative_to(target.resolve()):
        raise InputError(f"--out {out} would change what is being checked. Give another folder.")
    with opened(target) as contents:
        found = check(contents)
        _report(found, len(contents.names))
        agrees = True
        if rebuild and found.manifest and set(found.faults.values()) <= {"added"}:
            agrees = _rebuild(contents, found.manifest, inputs or [], out, workers)
        elif rebuild:
            _say("Not rebuilt, because the record to compare with is damaged.")
    if found.faults or not agrees:
        raise typer.Exit(FAILED)


def _report(found: "Verification", files: int) -> None:
    for name, fault in found.faults.items():
        _say(f"{fault}: {name}")
    if found.faults:
        _say(f"Not verified: {_files(len(found.faults))} changed, missing or added.")
    else:
        _say(f"Verified: {_files(files - len(found.litter))}, all as recorded.")
    if found.litter:
        _say(f"Passed over, as left by a file manager or editor: {_some(sorted(found.litter))}")
    if found.withheld:
        _say(f"Withheld, and recorded by hash only: {', '.join(sorted(found.withheld))}")


def _rebuild(
    contents: "Contents",
    manifest: "Manifest",
    places: list[Path],
    out: Path | None,
    workers: int | None,
) -> bool:
    from reportgen.archive.rebuild import rebuild
    from reportgen.pipeline.folder import locked

    if not (places or contents.is_bag):
        places = [Path(), contents.path.resolve().parent]
    outcome = rebuild(contents, manifest, places, with_progress(workers))
    _explain(outcome)
    _say(f"Rebuilt: {outcome.verdict}.")
    if out:
        with locked(out) as folder:
            folder.write(outcome.sets)
    return outcome.verdict.agrees


def _explain(outcome: "Rebuild") -> None:
    for correction, lines in outcome.corrected.items():
        _say(f"Corrected in {correction.release}: {correction.subject}. {correction.reason}")
        if len(lines):
            print_table(lines, PrintedFormat.TABLE)
    if len(outcome.results):
        _say("Unexplained differences:")
        print_table(outcome.results, PrintedFormat.TABLE)
    if outcome.new_rows:
        _say(f"Rows of results that only the rebuild has: {outcome.new_rows}")
    lists = {
        "Tables with other numbers": outcome.tables,
        "Files with other bytes": outcome.other_bytes,
        "Software that has changed": outcome.software,
    }
    for title, names in lists.items():
        if names:
            _say(f"{title}: {_some(names)}")


def _some(names: list[str]) -> str:
    more = f"; and {len(names) - FILES_SHOWN} more" if len(names) > FILES_SHOWN else ""
    return "; ".join(names[:FILES_SHOWN]) + more


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_RESULTS_HELP)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=_RESULTS_HELP)],
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="X", help="Absolute below 1, relative above; 1e-8 by default."),
    ] = None,
    common: Annotated[
        bool, typer.Option("--common", help="Compare only the rows that both tables have.")
    ] = False,
    style: FormatOption = PrintedFormat.TABLE,
) -> None:
    """List the results that differ between two tables."""
    from reportgen.archive.diff import CHANGED, TOLERANCE, compare
    from reportgen.archive.result_files import read_results
    from reportgen.load.words import quoted, some

    tolerance = TOLERANCE if tolerance is None else tolerance
    if not 0 <= tolerance < 1:
        raise InputError(f"--tolerance is {tolerance:g}. Give 0 or more and below 1, as 0.0005.")
    found = compare(read_results(old), read_results(new), tolerance)
    changed = found.differences[found.differences["change"] == CHANGED]
    listed = changed if common else found.differences
    if len(listed) or style is not PrintedFormat.TABLE:
        print_table(listed, style)
    if found.not_compared:
        typer.echo(f"Columns in one table only: {', '.join(found.not_compared)}.", err=True)
    for path, labels in zip((old, new), found.lone_labels, strict=True):
        for column, names in labels.items():
            typer.echo(f"Only {path} has the {column} {some(map(quoted, names))}.", err=True)
    typer.echo(
        f"Rows in both tables: {found.matched}; in one only: "
        f"{len(found.differences) - len(changed)}. "
        f"Values that differ by more than {tolerance:g}: {len(changed)}.",
        err=True,
    )
    if len(listed) or not found.matched:  # having compared nothing is not agreement
        raise typer.Exit(FAILED)


def _files(number: int) -> str:
    return f"{number} file{'s' * (number != 1)}"


def _say(line: str) -> None:
    """A name from someone else's archive must not move the cursor, or start a line of its own."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
    write(f"{shown}\n".encode())


COMMANDS = (archive, verify, diff)
