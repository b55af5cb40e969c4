"""The text of the commented study file that `reportgen init` writes."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from pydantic import BaseModel

from reportgen.load.subjects import Subjects
from reportgen.load.survey import Guesses
from reportgen.load.warnings import is_unit_assumed
from reportgen.study.data import Data
from reportgen.study.model import Analysis, Study
from reportgen.study.report import Report

WIDTH = 100
MOST_ANALYSES = 12  # parameters, up to which each gets an [[analysis]] of its own

# Keys to offer as comments, with an example of each, unless they are already set.
REPORT_KEYS = {"sponsor": "Sponsor", "protocol": "ABC-123", "status": "final", "paper": "a4"}
ANALYSIS_KEYS: dict[str, Any] = {
    "time": "COLUMN",
    "event": "COLUMN",
    "event_values": ["VALUE"],
    "group": "COLUMN",
    "where": {"COLUMN": "VALUE"},
    "data_unit": "days",
    "unit": "months",
    "at": [6, 12],
    "levels": [0.95],
    "primary": "greenwood-log-log",
    "strata": ["COLUMN"],
    "subgroups": ["COLUMN"],
    "covariates": ["COLUMN"],
}
RIVAL_OF = {"time": "end", "event": "censor", "event_values": "censor"}
FOUND_KEYS = ("subject", "time", "start", "end", "event", "censor", "group", "groups", "reference")


def study_text(study: Study, guesses: Guesses, loaded: Sequence[Subjects], unsettled: str) -> str:
    """`loaded` is what the study gives as it stands; `unsettled` says why it gives nothing."""
    lines = ["# Run `make` in this folder. To use a line that starts with #, remove the #.", ""]
    if unsettled:
        lines += ["# TO SETTLE FIRST", *_comment(unsettled), ""]
    lines += ["format = 1", *([f"seed = {study.seed}"] if "seed" in study.model_fields_set else [])]
    report = {"title": study.report.title, **study.report.model_dump(exclude_unset=True)}
    lines += ["", "[report]", *_keys(Report, report, REPORT_KEYS)]
    adsl = {"adsl": "adsl.xpt"} if any(n == "USUBJID" for n, _ in guesses.descriptions) else {}
    lines += ["", "[data]", *_keys(Data, study.data.model_dump(exclude_unset=True), adsl)]
    lines += ["", "# The file's columns:"]
    for name, description in guesses.descriptions:
        lines += _comment(f"{name}: {description}", indent="  ")
    for position, values in enumerate(_analyses(study.analysis[0], loaded)):
        lines += ["", "[[analysis]]", *_guessed(guesses)]
        if position:
            lines += [f"{key} = {_toml(value)}" for key, value in values.items()]
        else:
            offered = {k: v for k, v in ANALYSIS_KEYS.items() if RIVAL_OF.get(k) not in values}
            if guesses.either_way:
                offered |= dict.fromkeys(("event", "censor"), guesses.either_way)
            lines += _keys(Analysis, values, offered)
    return "\n".join(lines) + "\n"


def _analyses(asked: Analysis, loaded: Sequence[Subjects]) -> Iterator[dict[str, Any]]:
    """The keys of each `[[analysis]]`, with what the file decided written out to be edited."""
    given = asked.model_dump(exclude_unset=True)
    if not loaded or len(loaded) > (1 if asked.name else MOST_ANALYSES):
        yield given
        return
    for subjects in loaded:
        found = subjects.analysis
        values = {key: getattr(found, key) for key in ("name", "title", *FOUND_KEYS, "data_unit")}
        values = {key: value for key, value in values.items() if value}
        if is_unit_assumed(subjects):
            del values["data_unit"]  # written out, a guess would pass for a fact
        if not found.group or len(set(map(str.casefold, found.groups))) < len(found.groups):
            values.pop("groups")
        values = {**values, **{key: value for key, value in given.items() if key not in values}}
        if len(loaded) > 1:
            others = {k: v for k, v in asked.where.items() if k.upper() != "PARAMCD"}
            values["where"] = {"PARAMCD": found.name, **others}
        yield values


def _guessed(guesses: Guesses) -> list[str]:
    lines = []
    if guesses.values:
        lines += _comment(f"CHECK {', '.join(guesses.values)}: guessed from the columns' names.")
    for key, names in guesses.candidates.items():
        lines += _comment(f"CHOOSE {key}: it could be {' or '.join(names)}.")
    if guesses.either_way:
        lines += _comment(
            f"CHOOSE how {guesses.either_way} is coded: use event if 1 marks an event, "
            "or censor if 0 does."
        )
    return lines


def _keys(
    model: type[BaseModel], values: Mapping[str, Any], offered: Mapping[str, Any]
) -> Iterator[str]:
    """The keys that are set, then those on offer, each under its line from the manual."""
    for key in dict.fromkeys((*values, *offered)):
        yield from _comment(model.model_fields[key].description or "")
        is_set = key in values
        yield f"{'' if is_set else '#'}{key} = {_toml(values[key] if is_set else offered[key])}"


def _comment(text: str, indent: str = "") -> list[str]:
    """Whatever the text holds, every line of it stays a comment."""
    lines = ("".join(c if c.isprintable() else " " for c in line) for line in text.split("\n"))
    first, rest = f"# {indent}", f"# {indent}{indent}"
    return [
        wrapped
        for line in lines
        for wrapped in textwrap.wrap(line, WIDTH, initial_indent=first, subsequent_indent=rest)
    ]


def _toml(value: Any) -> str:
    if isinstance(value, str):
        # Quotes and backslashes go by number, the one escape that a path is allowed.
        escaped = (c if c.isprintable() and c not in '"\\' else _escape(c) for c in value)
        return f'"{"".join(escaped)}"'
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return value.isoformat() if isinstance(value, date) else json.dumps(value)


def _escape(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name)
