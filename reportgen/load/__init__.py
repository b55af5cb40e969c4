"""From a data file to the checked subjects of each analysis.

A reader in `formats` turns a file into a `DataTable`. From there one path, the same for
every format, selects rows (`select`) and reads each column in its role (`assemble`).
"""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.load.assemble import assemble
from reportgen.load.formats import Request, read_table
from reportgen.load.formats.frames import frame_table
from reportgen.load.identifiers import joined
from reportgen.load.periods import with_own_period_arms
from reportgen.load.reading import Reading
from reportgen.load.select import selections
from reportgen.load.subjects import Subjects
from reportgen.load.table import DataTable
from reportgen.load.warnings import study_doubts, with_unprinted
from reportgen.load.words import quoted
from reportgen.study.check import listed
from reportgen.study.data import Data
from reportgen.study.model import Analysis
from reportgen.study.read import OpenedStudy

__all__ = ["load_frame", "load_study", "load_table", "read_tables", "warn"]


def load_study(source: OpenedStudy) -> list[Subjects]:
    """The subjects of every analysis of a study, with one analysis for each ADaM parameter."""
    table, adsl = read_tables(source)
    study = source.study
    analyses = [study.in_populations(analysis) for analysis in study.analysis]
    return [with_unprinted(each, study) for each in load_table(table, study.data, analyses, adsl)]


def warn(loaded: Sequence[Subjects]) -> None:
    """Put the doubts about each analysis on standard error."""
    for line in study_doubts(loaded):
        print(f"reportgen: {line}", file=sys.stderr)


def load_frame(frame: pd.DataFrame, analysis: Analysis, data: Data | None = None) -> list[Subjects]:
    """The same for a DataFrame. `data` says how to read any numbers or dates held as text."""
    table = frame_table(frame, "The DataFrame (rows counted from 1)")
    return load_table(table, data or Data(file="DataFrame"), [[analysis]])


def read_tables(source: OpenedStudy) -> tuple[DataTable, DataTable | None]:
    """The study's data file, and its subject-level file if it has one."""
    data, names = source.study.data, _column_names(source.study.analysis)
    table = read_table(Request(source.locate(data.file), data, names))
    if not data.adsl:
        return table, None
    # The two files share their conventions, but not their layout.
    shared = data.model_copy(update=dict.fromkeys(("sheet", "header_row", "last_row", "separator")))
    keys = tuple(analysis.subject or "USUBJID" for analysis in source.study.analysis)
    return table, read_table(
        Request(source.locate(data.adsl), shared, keys, usual_sheet="adsl", is_adsl=True)
    )


def load_table(
    table: DataTable,
    data: Data,
    analyses: Sequence[Sequence[Analysis]],
    adsl: DataTable | None = None,
) -> list[Subjects]:
    """`analyses` holds each `[[analysis]]` once for each of its populations."""
    loaded: list[Subjects] = []
    problems: list[str] = []
    for in_populations in analyses:
        by_endpoint: dict[str | None, list[Subjects]] = {}
        for analysis in in_populations:
            for subjects in _load_analysis(table, data, analysis, adsl, problems):
                by_endpoint.setdefault(subjects.analysis.name, []).append(subjects)
        loaded += [_named_for_population(each) for same in by_endpoint.values() for each in same]
    problems += _name_clashes(loaded)
    if problems:
        hints = (
            (*table.hints, *(f"In {adsl.origin}: {hint}" for hint in adsl.hints))
            if adsl
            else table.hints
        )
        raise InputError("\n".join([listed(table.origin, problems), *hints]))
    return loaded


def _load_analysis(
    table: DataTable, data: Data, analysis: Analysis, adsl: DataTable | None, problems: list[str]
) -> list[Subjects]:
    whole = Reading(table, data, analysis, np.arange(len(table.row_numbers)))
    if adsl:
        whole = replace(whole, table=joined(whole, adsl))
    whole = replace(whole, table=with_own_period_arms(whole.table))
    parts, several = ([], False) if whole.problems else selections(whole)
    problems += whole.problems
    loaded = []
    for part in parts:
        subjects, found = assemble(part, several)
        loaded += [subjects] if subjects else []
        problems += found
    return loaded


def _named_for_population(subjects: Subjects) -> Subjects:
    name = "-".join([str(subjects.analysis.name), *(subjects.analysis.populations or ())])
    return replace(subjects, analysis=subjects.analysis.model_copy(update={"name": name}))


def _column_names(analyses: Sequence[Analysis]) -> tuple[str, ...]:
    """The names by which to recognise the header row and the sheet."""
    names: list[str | None] = []
    for one in analyses:
        names += [one.end or one.time or "AVAL", one.start, one.event or one.censor or "CNSR"]
        names += [one.subject, one.group, one.count]
    return tuple(name for name in names if name)


def _name_clashes(loaded: Sequence[Subjects]) -> list[str]:
    uses = Counter(str(subjects.analysis.name).casefold() for subjects in loaded)
    names = (str(subjects.analysis.name) for subjects in loaded)
    return [
        f"More than one analysis is named {quoted(name)}. Give each [[analysis]] its own name."
        for name in names
        if uses[name.casefold()] > 1
    ]
