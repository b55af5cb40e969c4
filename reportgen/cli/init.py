"""`reportgen init`: a study file and a Makefile for a data file."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reportgen.cli import init_make
from reportgen.cli.init_study import Survey, study_text
from reportgen.errors import InputError
from reportgen.load import load_table, read_tables, warn
from reportgen.load.populations import flagged_populations
from reportgen.load.survey import suggestions
from reportgen.study.data import Data
from reportgen.study.read import OpenedStudy, open_source, seen_from


def init_study(datafile: Path, out: Path, options: Mapping[str, Any]) -> list[Path]:
    """Write all the files, or none. What the user must still settle goes to standard error."""
    paths = [out / "study.toml", out / "Makefile", out / init_make.LOCAL]
    if taken := [str(path) for path in paths if os.path.lexists(path)]:
        raise InputError(
            f"Nothing was written, so as not to replace {' or '.join(taken)}. "
            "Choose another folder with --out."
        )
    source = open_source(datafile, options)
    if source.study_file:
        raise InputError(f"{datafile} is a study file already. Name a data file.")
    table, adsl = read_tables(source)
    guesses = suggestions(table, source.study.data, source.study.analysis[0])
    study = open_source(datafile, {**guesses.values, **options}).study
    try:
        loaded, unsettled = load_table(table, study.data, [study.analysis], adsl), ""
    except InputError as error:
        loaded, unsettled = [], str(error).replace(table.origin, datafile.name, 1)
    study = study.model_copy(update={"data": _moved(source, out)})
    tables = [table, adsl] if adsl else [table]
    joined = suggestions(adsl, study.data, study.analysis[0]).descriptions if adsl else []
    survey = Survey(guesses, joined, flagged_populations(tables))
    texts = [study_text(study, survey, loaded, unsettled), init_make.MAKEFILE, init_make.local()]
    out.mkdir(parents=True, exist_ok=True)
    for path, text in zip(paths, texts, strict=True):
        with path.open("x", encoding="utf-8", errors="surrogateescape", newline="\n") as file:
            file.write(text)
    init_make.ignore_local_files(out)
    if guessed := [f"{key} = {name}" for key, name in guesses.values.items()]:
        print(f"Check what was guessed from the names: {', '.join(guessed)}.", file=sys.stderr)
    warn(loaded)
    if unsettled:
        print(f"Before you run make, settle this in {paths[0]}:\n{unsettled}", file=sys.stderr)
    return paths


def _moved(source: OpenedStudy, out: Path) -> Data:
    """The `[data]` table, with its paths as seen from `out`."""
    data = source.study.data
    names = {"file": data.file, "adsl": data.adsl}
    paths = {key: seen_from(out, source.locate(name)) for key, name in names.items() if name}
    return data.model_copy(update=paths)
