"""`reportgen init`: a study file and a Makefile for a data file."""

import os
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reportgen.cli.init_study import study_text
from reportgen.errors import InputError
from reportgen.load import load_table, read_tables, warn
from reportgen.load.survey import suggestions
from reportgen.study.data import Data
from reportgen.study.read import OpenedStudy, open_source

MAKEFILE = """\
# study.toml and its data -> results -> figures -> HTML and PDF. `make help` lists the targets.

# The reportgen that wrote this file or, where that is gone, the one on the PATH.
# To choose another: make REPORTGEN=path/to/reportgen
define PROGRAM
{program}
endef
REPORTGEN ?= $(if $(shell test -x $(PROGRAM) && echo found),$(PROGRAM){arguments},reportgen)

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: appendix archive verify help

appendix: build/appendix.html build/appendix.pdf build/manifest.json

# Each stage lists the files that it read in a .d file, so a change to the data is noticed.
-include $(wildcard build/.make/*.d)

build/results.csv: study.toml
\t$(REPORTGEN) compute study.toml --out build --depfile build/.make/compute.d

build/figures/index.json: build/results.csv
\t$(REPORTGEN) figures study.toml --out build

# A pattern, because that is how every version of make learns that one run writes all three.
%/appendix.html %/appendix.pdf %/manifest.json: %/figures/index.json
\t$(REPORTGEN) render study.toml --out build --depfile build/.make/render.d

build/archive.zip: build/appendix.html build/appendix.pdf build/manifest.json
\t$(REPORTGEN) archive study.toml --out build

archive: build/archive.zip

verify: build/archive.zip
\t$(REPORTGEN) verify build/archive.zip --rebuild

help:
\t@echo "make           write build/appendix.html and build/appendix.pdf"
\t@echo "make archive   pack the appendix, with all that rebuilds it, as build/archive.zip"
\t@echo "make verify    check the archive, and that it rebuilds to the same results"
\t@echo "make -B        rebuild everything, as after an upgrade of reportgen"
"""


def init_study(datafile: Path, out: Path, options: Mapping[str, Any]) -> list[Path]:
    """Write both files, or neither. What the user must still settle goes to standard error."""
    paths = [out / "study.toml", out / "Makefile"]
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
    texts = [study_text(study, guesses, loaded, unsettled), _makefile()]
    out.mkdir(parents=True, exist_ok=True)
    for path, text in zip(paths, texts, strict=True):
        with path.open("x", encoding="utf-8", errors="surrogateescape", newline="\n") as file:
            file.write(text)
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
    paths = {key: _seen_from(out, source.locate(name)) for key, name in names.items() if name}
    return data.model_copy(update=paths)


def _seen_from(folder: Path, file: Path) -> str:
    """Relative, so that the two can move together, unless they share only the root."""
    folder, file = folder.resolve(), file.parent.resolve() / file.name
    related = folder.parts[:2] == file.parts[:2]
    return (Path(os.path.relpath(file, folder)) if related else file).as_posix()


def _makefile() -> str:
    script = Path(sys.executable).with_name("reportgen")
    program, arguments = (script, "") if script.is_file() else (sys.executable, " -P -m reportgen")
    quoted = shlex.quote(str(program)).replace("$", "$$")
    return MAKEFILE.format(program=quoted, arguments=arguments)
