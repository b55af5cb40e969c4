"""The Makefile that `reportgen init` writes, and the one line of it that is the machine's own."""

import shlex
import sys
from pathlib import Path

LOCAL = "reportgen.mk"
MAKEFILE = f"""\
# study.toml and its data -> results -> figures -> HTML and PDF. `make help` lists the targets.

# {LOCAL} says where reportgen is on this machine, so git ignores it. Without it, the one on
# the PATH is used. To choose another: make REPORTGEN=path/to/reportgen
-include {LOCAL}
REPORTGEN ?= reportgen

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: appendix outputs crosscheck archive verify help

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

build/outputs/index.json: study.toml
\t$(REPORTGEN) outputs study.toml --out build --depfile build/.make/outputs.d

build/archive.zip: build/appendix.html build/appendix.pdf build/manifest.json
\t$(REPORTGEN) archive study.toml --out build

outputs: build/outputs/index.json

crosscheck:
\t$(REPORTGEN) crosscheck study.toml --out build

archive: build/archive.zip

verify: build/archive.zip
\t$(REPORTGEN) verify build/archive.zip --rebuild

help:
\t@echo "make              write build/appendix.html, build/appendix.pdf and build/outputs/"
\t@echo "make outputs      write only the study report's tables and figures, in build/outputs/"
\t@echo "make crosscheck   compute the results again in R, and compare"
\t@echo "make archive      pack the appendix, with all that rebuilds it, as build/archive.zip"
\t@echo "make verify       check the archive, and that it rebuilds to the same results"
\t@echo "make -B           run every stage again, as after an upgrade of reportgen"
"""
_LOCAL_TEXT = """\
# The reportgen that wrote the Makefile or, where that is gone, the one on the PATH.
define PROGRAM
{program}
endef
REPORTGEN ?= $(if $(shell test -x $(PROGRAM) && echo found),$(PROGRAM){arguments},reportgen)
"""


def local() -> str:
    script = Path(sys.executable).with_name("reportgen")
    program, arguments = (script, "") if script.is_file() else (sys.executable, " -P -m reportgen")
    quoted = shlex.quote(str(program)).replace("$", "$$")
    return _LOCAL_TEXT.format(program=quoted, arguments=arguments)


def ignore_local_files(folder: Path) -> None:
    """Add to the folder's .gitignore, keeping whatever it holds."""
    path = folder / ".gitignore"
    present = path.read_bytes() if path.exists() else b""
    wanted = (f"/{LOCAL}".encode(), b"/build/")
    if lacking := [line for line in wanted if line not in present.splitlines()]:
        with path.open("ab") as file:
            file.write(b"\n" * (present[-1:] not in b"\n") + b"\n".join(lacking) + b"\n")
