"""Put the R program together, from the study's own steps and the functions that they call."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files

from reportgen.analysis.prepared import Prepared
from reportgen.analysis.stored import Files
from reportgen.crosscheck import counterparts, reading
from reportgen.crosscheck.r_source import Code, call, literal
from reportgen.text.tables import to_csv

FOLDER, PROGRAM = "crosscheck", "program.R"
# In the order in which they are printed; each is left out unless something calls it.
_LIBRARY = (
    "bytes text_file statistics_file r_file reading coded dates join counts quantiles curves "
    "follow_up comparing log_rank weighted terms cox adjusted profile subgroups incidence gray "
    "fine_gray adjusted_fine_gray"
)


@dataclass(frozen=True)
class Program:
    source: bytes
    subjects: Files  # exported beside it, if R cannot read the data file
    why_exported: str = ""


def program(trials: Sequence[Prepared], data: str, adsl: str | None) -> Program:
    """`data` and `adsl` are the files' paths as seen from the program's folder."""
    first = trials[0].subjects
    layouts = [first.layout, *filter(None, [first.adsl_layout])]
    unread = [each.format for each in layouts if each.format not in reading.READERS]
    unread += ["times written with their units" for t in trials if t.subjects.layout.durations]
    exported: Files = {}
    why = ""
    if unread:
        why = (
            f"R is not asked to read the data ({unread[0]}), so the program takes the subjects as "
            "reportgen read them. It checks the calculations, but not the reading."
        )
    steps = ["# --- The study", *([f"# {why}"] if unread else _files(trials[0], data, adsl))]
    for number, trial in enumerate(trials, 1):
        steps += ["", f"# Analysis {literal(str(trial.settings.name))}"]
        steps.append(f"plan <- {counterparts.plan(trial)}")
        if unread:
            name = f"subjects-{number}.csv"
            exported[name] = to_csv(reading.exported(trial.subjects))
            steps += reading.exported_statements(trial.subjects, name)
        else:
            steps += reading.subject_statements(trial.subjects)
        steps += ["# The results", *counterparts.statistics(trial)]
    study = "\n".join([*steps, "", "write_results()", ""])
    return Program("\n".join([_part("start"), *_functions(study), study]).encode(), exported, why)


def _files(trial: Prepared, data: str, adsl: str | None) -> Iterator[str]:
    subjects = trial.subjects
    yield f"data <- {reading.READERS[subjects.layout.format](data, subjects.layout)}"
    if adsl and (layout := subjects.adsl_layout):
        yield f"adsl <- {reading.READERS[layout.format](adsl, layout)}"
        subject = subjects.analysis.subject or "USUBJID"
        yield f"data <- {call('join', Code('data'), Code('adsl'), subject)}"


def _part(name: str) -> str:
    return (files(__package__) / "r" / f"{name}.R").read_text(encoding="utf-8")


def _functions(caller: str) -> list[str]:
    """A part calls only those before it, so one pass from the end finds all that are needed."""
    needed: list[str] = []
    for part in map(_part, reversed(_LIBRARY.split())):
        names = re.findall(r"^(\w+) <- function", part, re.M)
        if any(re.search(rf"\b{name}\(", text) for name in names for text in (caller, *needed)):
            needed.insert(0, part)
    return needed
