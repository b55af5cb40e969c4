"""The text of the commented study file that `reportgen init` writes."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import BaseModel

from reportgen.load.subjects import Subjects
from reportgen.load.survey import Guesses
from reportgen.load.unit_words import mention
from reportgen.load.warnings import is_unit_assumed
from reportgen.study.data import Data
from reportgen.study.model import Analysis, Study
from reportgen.study.population import Population
from reportgen.study.report import Report

WIDTH = 100
MOST_ANALYSES = 12  # parameters, up to which each gets an [[analysis]] of its own

# Keys to offer as comments, with an example of each, unless they are already set.
REPORT_KEYS = {
    "sponsor": "Sponsor",
    "protocol": "ABC-123",
    "cutoff": "2024-06-30",
    "status": "final",
    "paper": "a4",
    "rates": "percent",
    "decimals": {"hazard_ratio": 2},
}
OUTPUT_KEYS = {
    "titles": ["{title}", "{population}"],
    "footnotes": ["A footnote from the analysis plan."],
    "formats": ["rtf", "docx", "pdf"],
}
USUAL_ROWS = ["events", "censored", "quantiles", "hazard-ratio", "tests", "at-risk", "rates"]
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


@dataclass(frozen=True)
class Survey:
    """What a look over the files found."""

    guesses: Guesses
    joined_columns: Sequence[tuple[str, str]]  # ADSL's, each with what it holds
    populations: Sequence[Population]


def study_text(study: Study, survey: Survey, loaded: Sequence[Subjects], unsettled: str) -> str:
    """`loaded` is what the study gives as it stands; `unsettled` says why it gives nothing."""
    lines = ["# Run `make` in this folder. To use a line that starts with #, remove the #.", ""]
    if unsettled:
        lines += ["# TO SETTLE FIRST", *_comment(unsettled), ""]
    lines += ["format = 1", *([f"seed = {study.seed}"] if "seed" in study.model_fields_set else [])]
    report = {"title": study.report.title, **study.report.model_dump(exclude_unset=True)}
    lines += ["", "[report]", *_keys(Report, report, REPORT_KEYS)]
    columns = survey.guesses.descriptions
    adsl = {"adsl": "adsl.xpt"} if any(name == "USUBJID" for name, _ in columns) else {}
    lines += ["", "[data]", *_keys(Data, study.data.model_dump(exclude_unset=True), adsl)]
    lines += _columns("The file's columns:", columns)
    lines += _columns("The subject-level file's columns:", survey.joined_columns)
    lines += _analysis_tables(list(_analyses(study.analysis[0], loaded)), survey)
    if {"PARAMCD", "CNSR"} <= {name.upper() for name, _ in columns}:
        lines += _outputs(competing=bool(study.analysis[0].competing_values))
    return "\n".join(lines) + "\n"


def _columns(heading: str, described: Sequence[tuple[str, str]]) -> list[str]:
    lines = [line for name, text in described for line in _comment(f"{name}: {text}", "  ")]
    return ["", f"# {heading}", *lines] if lines else []


def _analysis_tables(analyses: list[dict[str, Any]], survey: Survey) -> list[str]:
    """What several analyses share is written once, under `[defaults]`."""
    first, *others = analyses
    shared = {
        key: value for key, value in first.items() if all(o.get(key) == value for o in others)
    }
    if others:
        shared.pop("title", None)
        if where := {k: v for k, v in first["where"].items() if k != "PARAMCD"}:
            shared["where"] = where
    offered = {k: v for k, v in ANALYSIS_KEYS.items() if RIVAL_OF.get(k) not in first}
    if survey.guesses.either_way:
        offered |= dict.fromkeys(("event", "censor"), survey.guesses.either_way)
    keys = [*_guessed(survey.guesses), *_keys(Analysis, shared, offered)]
    populations = _populations(survey.populations)
    if not others:
        return [*populations, "", "[[analysis]]", *keys]
    lines = ["", "# For every analysis, unless it sets the key itself.", "[defaults]", *keys]
    lines += populations
    for values in analyses:
        own = {key: value for key, value in values.items() if key not in shared}
        own["where"] = {"PARAMCD": values["where"]["PARAMCD"]}
        lines += ["", "[[analysis]]", *_pairs(own)]
    return lines


def _populations(found: Sequence[Population]) -> list[str]:
    lines = []
    for population in found:
        where = {column: values[0] for column, values in population.where.items()}
        keys = _pairs({"name": population.name, "title": population.title, "where": where})
        lines += ["", *(f"#{line}" for line in ("[[population]]", *keys))]
    note = "# The flags offer these populations. Each analysis runs in every one that you choose."
    return ["", note, *lines[1:]] if lines else []


def _outputs(competing: bool) -> list[str]:
    lines = ["", "# For the study report: one of each for every analysis, numbered on from here."]
    rows = [row for row in USUAL_ROWS if not (competing and row == "quantiles")]
    kinds: tuple[tuple[str, str, dict[str, Any]], ...] = (
        ("summary", "14.2.1.1", {"rows": rows}),
        ("incidence" if competing else "kaplan-meier", "14.2.2.1", {"limits": False}),
    )
    for kind, number, own in kinds:
        lines += ["[[output]]", *_pairs({"kind": kind, "number": number})]
        lines += [*(f"#{line}" for line in _pairs(OUTPUT_KEYS | own)), ""]
    return lines[:-1]


def _pairs(values: Mapping[str, Any]) -> list[str]:
    return [f"{key} = {_toml(value)}" for key, value in values.items()]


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
        if mention(found.title or ""):
            del values["title"]  # "Survival (days)" would outlive a change of `unit`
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
