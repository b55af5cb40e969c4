"""Rewrite the manual's reference tables from the registry and the settings: `make manual`."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from reportgen.analysis.procedure import PARTS, Procedure
from reportgen.analysis.registry import METHODS, estimands
from reportgen.archive.corrections import CORRECTIONS
from reportgen.cli.options import OPTIONS
from reportgen.outputs.report.kinds import KINDS
from reportgen.outputs.summary_rows import names_within
from reportgen.stats.flags import FLAGS
from reportgen.study.comparison import Comparison
from reportgen.study.coverage import Coverage
from reportgen.study.data import Data, Variables
from reportgen.study.house_style import Decimals
from reportgen.study.intervals import Intervals
from reportgen.study.model import Analysis, Study
from reportgen.study.output import Output
from reportgen.study.population import Population
from reportgen.study.report import Report
from reportgen.text.notation import plain
from reportgen.validate import differences
from tools.limits_table import limit_rows
from tools.pages import BLOCK, DOCS, block, table

_FLAG_OF = {option.key: option.flag.split("/")[0] for option in OPTIONS} | {"word": "--word"}
_PARTS = (Variables, Intervals, Comparison, Coverage)


def _choices(annotation: object) -> list[object]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _key_row(key: str, field: FieldInfo, flag: str | None) -> list[str]:
    meaning = field.description or ""
    if len(choices := _choices(field.annotation)) > 1:
        meaning += f" Values: {', '.join(f'`{each}`' for each in choices)}."
    if field.is_required():
        default = "required"
    else:
        default = (
            ""
            if field.default_factory or field.default in (None, (), {})
            else f"`{json.dumps(field.default)}`"
        )
    return [f"`{key}`", f"`{flag}`" if flag else "", default, meaning]


def _keys(
    *models: type[BaseModel], less: Sequence[type[BaseModel]] = (), options: bool = True
) -> str:
    skipped = {key for model in less for key in model.model_fields}
    fields = [item for model in models for item in model.model_fields.items()]
    # `--cutoff` sets the analyses' key, and not the report's of the same name.
    flags = _FLAG_OF | ({"cutoff": None} if Report in models else {})
    rows = [
        _key_row(key, each, flags.get(key))
        for key, each in fields
        if each.description and key not in skipped
    ]
    if not options:
        return table(["Key", "Default", "Meaning"], ([key, *rest] for key, _, *rest in rows))
    return table(["Key", "Option", "Default", "Meaning"], rows)


def _methods() -> str:
    families = dict.fromkeys(method.family for method in METHODS)
    parts = []
    for family in families:
        rows = [
            [f"`{each.identifier}`", ", ".join(estimands(each)), plain(each.guidance)]
            for each in METHODS
            if each.family == family
        ]
        parts.append(
            f"### {plain(family)}\n\n{table(['Identifier', 'Estimates', 'Guidance'], rows)}"
        )
    return "\n".join(parts)


def _size_rule() -> str:
    names: dict[int, list[str]] = {}
    for method in METHODS:
        if method.default_up_to:
            kind = " between groups" if isinstance(method, Procedure) else ""
            names.setdefault(method.default_up_to, []).append(f"`{method.identifier}`{kind}")
    rows = [[f"{limit:,}", ", ".join(names[limit])] for limit in sorted(names)]
    return table(["Subjects in the largest group, at most", "Methods"], rows)


def _flags() -> str:
    return table(["Flag", "Footnote"], ([f"`{k}`", plain(v)] for k, v in sorted(FLAGS.items())))


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _summary_rows() -> str:
    rows = ([f"`{part}`", _names(names_within(part))] for part in PARTS)
    return table(["Part, in the usual order", "Names that choose less of it"], rows)


def _output_labels() -> str:
    kinds = (kind for kind in KINDS.values() if kind.labels and "rows" not in kind.keys)
    return table(["Kind", "Labels"], ([f"`{kind.name}`", _names(kind.labels)] for kind in kinds))


def _corrections() -> str:
    rows = [
        [each.release, each.subject, each.reason, "No" if each.only_adds else "Yes"]
        for each in CORRECTIONS
    ]
    return table(["Release", "Subject", "What changed", "Can change a result"], rows)


TABLES: dict[str, Callable[[], str]] = {
    "study-keys": partial(_keys, Study),
    "report-keys": partial(_keys, Report),
    "data-keys": partial(_keys, Data),
    "population-keys": partial(_keys, Population, options=False),
    "analysis-keys": partial(_keys, Analysis, less=_PARTS),
    "variable-keys": partial(_keys, Variables),
    "interval-keys": partial(_keys, Intervals),
    "comparison-keys": partial(_keys, Comparison, Coverage),
    "output-keys": partial(_keys, Output, options=False),
    "decimals-keys": partial(_keys, Decimals, options=False),
    "summary-rows": _summary_rows,
    "output-labels": _output_labels,
    "methods": _methods,
    "size-rule": _size_rule,
    "flags": _flags,
    "corrections": _corrections,
    "differences": partial(table, differences.HEADINGS, differences.DIFFERENCES),
    "limits": lambda: table(["What", "At most"], limit_rows()),
}


def refreshed(page: str) -> str:
    def fill(found: re.Match[str]) -> str:
        name = found[1]
        return block(name, TABLES[name]()) if name in TABLES else found[0]

    return BLOCK.sub(fill, page)


if __name__ == "__main__":
    for path in sorted(DOCS.glob("*.md")):
        text = path.read_text(encoding="utf-8")
        if refreshed(text) != text:
            path.write_text(refreshed(text), encoding="utf-8")
