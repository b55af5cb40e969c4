"""A small synthetic study, and an edit of each of its keys, of its data and of its templates."""

import json
import shutil
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, Literal, get_args, get_origin

import numpy as np
import pandas as pd

from reportgen.outputs.fonts import FALLBACK_FONTS
from reportgen.study.base import Settings
from reportgen.study.model import Study

BASE = {
    "report": {"templates": "own", "bound": []},
    "data": {"file": "trial.csv"},
    "defaults": {"methods": ["greenwood-log-log"], "sections": []},
    "population": [{"name": "all"}],
    "analysis": [
        {"name": "a", "time": "days", "event": "event", "group": "arm", "at": [20]},
        {"name": "b", "time": "other_days", "event": "event", "at": [20]},
    ],
    "output": [{"kind": "summary", "analysis": "a-all", "formats": ["html"]}],
}
# So that every key has something to act on. It costs several times as much.
THOROUGH = {
    "analysis.sections": ["side-by-side", "construction", "comparison", "coverage"],
    "analysis.methods": ["greenwood-log-log", "simple-reflected", "bootstrap", "beta-product"],
    "analysis.resamples": 200,
    "analysis.coverage_replicates": 100,
}


@dataclass(frozen=True)
class Edit:
    """A key's new value. The keys in `beside` are set before the edit as well as after it."""

    value: Any
    beside: dict[str, Any] = field(default_factory=dict)


_DATES = {"analysis.time": None, "analysis.start": "start", "analysis.end": "end"}
_CODES = {"analysis.event": None, "analysis.censor": "CNSR"}
_AGE = {"analysis.covariates": ["age"], "analysis.given": [{"age": 60}]}
_CURVE = {"output.kind": "kaplan-meier"}
_FOREST = {"output.kind": "forest", "analysis.subgroups": ["sex"]}
_BY_NAME = {"output.analysis": None}

# A key that is true or false, or one of a few words, needs an entry only for its `beside`.
_EDITS = {
    "seed": Edit(2),
    "defaults": Edit({"methods": ["greenwood-log"], "sections": []}),
    "report.decimals.hazard_ratio": Edit(2),
    "report.decimals.rate": Edit(2),
    "report.decimals.p_value": Edit(3),
    "report.decimals.percent": Edit(0),
    "report.decimals.statistic": Edit(1),
    "report.decimals.time": Edit(3),
    "report.colours": Edit({"A": "#555555"}),
    "report.not_estimable": Edit("n/a"),
    "report.title": Edit("Another title"),
    "report.sponsor": Edit("A sponsor"),
    "report.protocol": Edit("P-2"),
    "report.cutoff": Edit("2024-06-30"),
    "report.date": Edit("2024-07-31"),
    "report.source": Edit("Synthetic"),
    "report.numbering": Edit("14.2"),
    "report.templates": Edit("other"),
    "report.fonts": Edit(["font.ttf"]),
    "report.bound": Edit(["rtf"]),
    "data.file": Edit("later.csv"),
    "data.adsl": Edit("adsl.csv", {"analysis.subject": "USUBJID"}),
    "data.sheet": Edit("later", {"data.file": "trial.xlsx", "data.sheet": "first"}),
    "data.encoding": Edit("latin-1"),
    "data.separator": Edit(","),
    "data.header_row": Edit(1),
    "data.last_row": Edit(20),
    "data.decimal": Edit("."),
    "data.date_order": Edit("year-first", _DATES),
    "data.missing_values": Edit(
        ["M"], {"analysis.exclude_missing": True, "analysis.strata": ["sex"]}
    ),
    "population.name": Edit("fas", _BY_NAME),
    "population.title": Edit("Everyone"),
    "population.where": Edit({"sex": "F"}),
    "analysis.subject": Edit("age"),
    "analysis.time": Edit("other_days"),
    "analysis.start": Edit("screened", _DATES),
    "analysis.end": Edit("seen", _DATES),
    "analysis.plus_one": Edit(True, _DATES),
    "analysis.event": Edit("other_event"),
    "analysis.event_values": Edit([0]),
    "analysis.censored_values": Edit([1]),
    "analysis.censor": Edit("event", {"analysis.event": None, "analysis.censor": "censored"}),
    "analysis.competing_values": Edit([2], _CODES),
    "analysis.description": Edit("reason"),
    "analysis.censoring_reason": Edit("reason"),
    "analysis.count": Edit("copies"),
    "analysis.group": Edit("sex"),
    "analysis.groups": Edit(["B", "A"]),
    "analysis.group_labels": Edit({"A": "Active"}),
    "analysis.reference": Edit("B"),
    "analysis.categorical": Edit(["copies"], {"analysis.adjust": ["copies"]}),
    "analysis.column_labels": Edit({"sex": "Sex at birth"}, {"analysis.strata": ["sex"]}),
    "analysis.where": Edit({"sex": "M"}),
    "analysis.data_unit": Edit("weeks", {"analysis.data_unit": "days", "analysis.unit": "days"}),
    "analysis.unit": Edit("weeks", {"analysis.data_unit": "days", "analysis.unit": "days"}),
    "analysis.round_time": Edit(0, {"analysis.data_unit": "days", "analysis.unit": "weeks"}),
    "analysis.potential": Edit("potential"),
    "analysis.cutoff": Edit(date(2021, 6, 30), _DATES),
    "analysis.at": Edit([10, 30]),
    "analysis.quantiles": Edit([0.4]),
    "analysis.levels": Edit([0.9]),
    "analysis.primary": Edit("greenwood-log"),
    "analysis.methods": Edit(["greenwood-log-log", "greenwood-log"]),
    "analysis.drawn": Edit(["greenwood-log-log"]),
    "analysis.goals": Edit([{"quantile": 0.5, "above": 6}]),
    "analysis.grouping": Edit(1),
    "analysis.bandwidth": Edit(5),
    "analysis.time_decimals": Edit(3),
    "analysis.resamples": Edit(300),
    "analysis.draws": Edit(2000),
    "analysis.strata": Edit(["sex"]),
    "analysis.subgroups": Edit(["sex"]),
    "analysis.adjust": Edit(["age"]),
    "analysis.covariates": Edit(["age"]),
    "analysis.given": Edit([{"age": 50}], _AGE),
    "analysis.centre": Edit({"age": 55}, _AGE),
    "analysis.model": Edit("stratified", _AGE),
    "analysis.tests": Edit(["wilcoxon"]),
    "analysis.margin": Edit(1.3),
    "analysis.horizon": Edit(25),
    "analysis.coverage_replicates": Edit(120),
    "analysis.name": Edit("c", _BY_NAME),
    "analysis.title": Edit("Survival"),
    "analysis.populations": Edit(
        ["women"],
        {"population": [{"name": "all"}, {"name": "women", "where": {"sex": "F"}}], **_BY_NAME},
    ),
    "analysis.population_title": Edit("Everyone", {"population": [], **_BY_NAME}),
    "analysis.sections": Edit(["comparison"]),
    "output.kind": Edit("listing"),
    "output.analysis": Edit("b-all"),
    "output.number": Edit("14.2.1.1"),
    "output.titles": Edit(["A title"]),
    "output.footnotes": Edit(["A footnote."]),
    "output.file": Edit("t-os"),
    "output.formats": Edit(["rtf"]),
    "output.rows": Edit(["subjects"]),
    "output.labels": Edit({"events": "Deaths"}),
    "output.axis": Edit("failure", _CURVE),
    "output.ticks": Edit([10], _CURVE),
    "output.range": Edit([0, 30], _CURVE),
    "output.rate_range": Edit([0.5, 1], _CURVE),
    "output.at_risk": Edit(False, _CURVE),
    "output.cumulative_events": Edit(True, _CURVE),
    "output.limits": Edit(False, _CURVE),
    "output.statistics": Edit(False, _CURVE),
    "output.favours": Edit("higher-hazard", _FOREST),
}
# A file's old and new text.
FILE_EDITS = {
    "trial.csv": ("\nS-1,A,", "\nS-1,B,"),
    "own/extra.css": ("navy", "teal"),
    "own/title.html": ("Confidential", "Public"),
    "own/logo.svg": ("red", "blue"),
}


def study_keys(model=Study, start=""):
    """Each key that can have a second value, as `report.decimals.rate`, with its field."""
    for name, about in model.model_fields.items():
        inner = [about.annotation, *get_args(about.annotation)]
        table = next((e for e in inner if isinstance(e, type) and issubclass(e, Settings)), None)
        if table and name not in ("defaults", "goals"):
            yield from study_keys(table, f"{start}{name}.")
        elif name != "format":
            yield start + name, about


def edit_of(key):
    about = dict(study_keys())[key]
    if key in _EDITS:
        return _EDITS[key]
    if about.annotation is bool:
        return Edit(not about.default)
    for kind in (about.annotation, *get_args(about.annotation)):
        if get_origin(kind) is Literal:
            return Edit(next(each for each in reversed(get_args(kind)) if each != about.default))
    raise LookupError(f"The key {key} is new. Give it an edit in {__file__}.")


def write_settings(folder, *changes):
    """The base study with these keys set; those of a list of tables, in its first."""
    study = deepcopy(BASE)
    for key, value in (pair for each in changes for pair in each.items()):
        *path, name = key.split(".")
        table = study
        for step in path:
            table = table.setdefault(step, {})
            table = table[0] if isinstance(table, list) else table
        table[name] = deepcopy(value)
    text = "".join(f"{key} = {_toml(value)}\n" for key, value in study.items())
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def _toml(value):
    if isinstance(value, dict):
        pairs = (f"{key} = {_toml(each)}" for key, each in value.items() if each is not None)
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return str(value) if isinstance(value, date) else json.dumps(value)


def write_inputs(folder):
    first, later = _subjects(1), _subjects(2)
    first.to_csv(folder / "trial.csv", index=False)
    later.to_csv(folder / "later.csv", index=False)
    first[["USUBJID"]].assign(site="X").to_csv(folder / "adsl.csv", index=False)
    with pd.ExcelWriter(folder / "trial.xlsx") as book:
        first.to_excel(book, sheet_name="first", index=False)
        later.to_excel(book, sheet_name="later", index=False)
    shutil.copy(FALLBACK_FONTS[0].with_name("cmr10.ttf"), folder / "font.ttf")
    templates = {
        "own/extra.css": "h2 { color: navy } figure { page: landscape }"
        '@page { margin-left: 3cm; @bottom-center { content: "Sheet " counter(page) } }',
        "own/title.html": '<img src="logo.svg">{% include "shipped/title.html" %}Confidential',
        "own/logo.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
        '<circle r="9" fill="red"/></svg>',
        "other/extra.css": "td { color: maroon }",
    }
    for name, text in templates.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def _subjects(seed, n=32):
    generator = np.random.default_rng(seed)
    days, code = generator.integers(1, 60, n), generator.choice([0, 1, 2], n, p=[0.2, 0.6, 0.2])
    start = [date(2020, 1, 1) + timedelta(int(each)) for each in generator.integers(0, 90, n)]

    def after(lengths):
        return [day + timedelta(int(length)) for day, length in zip(start, lengths, strict=True)]

    return pd.DataFrame(
        {
            "USUBJID": [f"S-{number}" for number in range(1, n + 1)],
            "arm": np.resize(["A", "B"], n),
            "sex": np.resize(["F", "F", "M", "M"], n),
            "age": generator.permutation(n) + 40,
            "days": days,
            "other_days": generator.integers(1, 60, n),
            "potential": days + 10,
            "CNSR": np.array([1, 0, 2])[code],
            "event": 1 * (code > 0),
            "other_event": 1 * (code == 1),
            "censored": 1 * (code == 0),
            "reason": np.array(["Alive", "Relapse", "Death"])[code],
            "copies": generator.integers(1, 3, n),
            "start": start,
            "screened": after([-7] * n),
            "end": after(days),
            "seen": after(days + 3),
        }
    )
