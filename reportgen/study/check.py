"""Check typed-in values against nested settings, and say in plain words what is wrong."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from reportgen.errors import InputError, did_you_mean
from reportgen.study.naming import ONE_SIDED_COMPARISON, setting

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

Model = TypeVar("Model", bound=BaseModel)
Place = Sequence[str | int]

# By the start of pydantic's name for the error; the braces are filled from its context.
EXPECTED = {
    "greater_than_equal": "must be at least {ge:,.12g}",
    "greater_than": "must be above {gt:,.12g}",
    "less_than_equal": "must be at most {le:,.12g}",
    "less_than": "must be below {lt:,.12g}",
    "too_short": "needs at least {min_length} value(s)",
    "too_long": "may have at most {max_length} values",
    "string_too_short": "must not be empty",
    "string": "must be text in quotes",
    "float": "must be a number",
    "finite": "must be a finite number",
    "int": "must be a whole number",
    "bool": "must be true or false",
    "date": "must be a date such as 2024-06-30",
    "dict": "must be a table such as {{ name = value }}",
    "model": "must be a table of keys",
    "tuple": "must be a list in brackets",
    "list": "must be a list in brackets",
    "literal": "must be {expected}",
}
# Keys that other software has, or that another table here has, with what to write instead.
_LEVELS = "Set levels under [[analysis]] or [defaults]: for alpha = 0.05, levels = [0.95]."
_FOOTNOTES = "Put footnotes under the [[output]] that is to carry them."
POINTERS = {
    "alpha": _LEVELS,
    "conf_level": _LEVELS,
    "one_sided": ONE_SIDED_COMPARISON,
    "footnote": _FOOTNOTES,
    "notes": _FOOTNOTES,
    "colors": "Write colours, under [report].",
    "analysis.population": 'Write populations, as populations = ["itt"].',
    "defaults.population": 'Write populations, as populations = ["itt"].',
    "output.title": "Write titles, which may be one line or a list of lines.",
    "output.format": 'Write formats, as formats = ["rtf", "pdf"].',
    "output.name": "Write file for the name of its file, or analysis for that of its analysis.",
    "output.population": 'Name the analysis in its population, as analysis = "os-itt".',
    "output.populations": 'Name the analyses in their populations, as analysis = ["os-itt"].',
}


def checked(
    model: type[Model], values: Mapping[str, Any], origin: str, options: Collection[str] = ()
) -> Model:
    """Validate `values`, or report every wrong key at once. `options` were not in the file."""
    try:
        return model.model_validate(respelled(model, values))
    except ValidationError as error:
        details = error.errors()
        found = [_explain(model, one, options) for one in details if not _is_echo(one, details)]
        raise InputError(listed(origin, found)) from None


def listed(origin: str, problems: Sequence[str]) -> str:
    """One message for all the problems of a file."""
    distinct = list(dict.fromkeys(problems))
    if len(distinct) == 1:
        return f"{origin}: {distinct[0]}"
    return "\n".join([f"{origin} has {len(distinct)} problems:", *(f"- {p}" for p in distinct)])


def respelled(model: type[BaseModel], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `values` in which keys and fixed choices have the model's own spelling."""
    keys = _keys(model)
    result: dict[str, Any] = {}
    for typed, value in values.items():
        key = next((k for k in keys if _plain(k) == _plain(typed)), typed)
        if key != typed and (key in values or key in result):
            key = typed  # set twice: left as it is, to be reported
        result[key] = _respelled_value(keys[key], value) if key in keys else value
    return result


def _respelled_value(annotation: Any, value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_respelled_value(annotation, item) for item in value]
    if isinstance(value, Mapping):
        inner = _model_in(annotation)
        return respelled(inner, value) if inner else value
    if isinstance(value, str):
        literals = (part for part in _parts(annotation) if get_origin(part) is Literal)
        choices = (choice for literal in literals for choice in get_args(literal))
        return next((c for c in choices if _plain(c) == _plain(value)), value)
    return value


def _plain(word: object) -> str:
    return re.sub(r"[\s_–-]+", "_", str(word).strip().casefold())


def _keys(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) not in (dict, Literal):
        for argument in get_args(annotation):
            yield from _parts(argument)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    """The one kind of table that a key holds, if it holds one."""
    classes = (p for p in _parts(annotation) if isinstance(p, type) and not get_origin(p))
    models = {part for part in classes if issubclass(part, BaseModel)}
    return models.pop() if len(models) == 1 else None


def _tables(model: type[BaseModel], path: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """Every table under `model`, by its dotted name."""
    yield path, model
    for key, annotation in _keys(model).items():
        inner = _model_in(annotation)
        if inner and key not in path.split("."):
            yield from _tables(inner, f"{path}.{key}".lstrip("."))


def _heading(root: type[BaseModel], path: str) -> str:
    """How the table `path` is headed in a file."""
    parent, _, key = path.rpartition(".")
    annotation = _keys(dict(_tables(root))[parent])[key]
    repeats = any(get_origin(part) in (tuple, list) for part in _parts(annotation))
    return f"[[{path}]]" if repeats else f"[{path}]"


def _locate(root: type[BaseModel], place: Place) -> tuple[str, str, str]:
    """The innermost table on the way to `place`, the words that name it, and the key in it."""
    tables = dict(_tables(root))
    path, words = "", ""
    for step in place:
        if isinstance(step, int):
            words += f" number {step + 1}" if step else ""
        elif (deeper := f"{path}.{step}".lstrip(".")) in tables:
            path, words = deeper, f" in {_heading(root, deeper)}"
        else:
            return path, words, step
    return path, words, ""


def _is_echo(error: "ErrorDetails", errors: Sequence["ErrorDetails"]) -> bool:
    """Whether a list is too short only because its items were wrong."""
    place = error["loc"]
    inside = (other["loc"][: len(place)] == place for other in errors if other is not error)
    return error["type"] == "too_short" and any(inside)


def _explain(root: type[BaseModel], error: "ErrorDetails", options: Collection[str]) -> str:
    path, words, key = _locate(root, error["loc"])
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "extra_forbidden":
        return _unknown_key(root, path, words, str(error["loc"][-1]))
    name = f"{key}{words}" if key else words.removeprefix(" in ")
    name = setting(key) if key in options else name
    if kind == "missing":
        return f"{name} is missing.{_purpose(dict(_tables(root))[path], key)}"
    if kind in ("value_error", "assertion_error"):
        return f"{name}: {str(context['error']).rstrip('.')}.".removeprefix(": ")
    expected = next((text for start, text in EXPECTED.items() if kind.startswith(start)), None)
    rule = expected.format(**context) if expected else f"is wrong ({error['msg']})"
    found = "" if isinstance(value, Mapping | list | tuple) else f", not {value!r}"
    return f"{name} {rule}{found}.{_hint(value, context)}"


def _purpose(model: type[BaseModel], key: str) -> str:
    """What a missing key is for, or the keys that a missing table needs."""
    if key:
        field = model.model_fields.get(key)
        return f" {field.description}" if field and field.description else ""
    needed = [name for name, field in model.model_fields.items() if field.is_required()]
    return f" It needs the key {', '.join(needed)}." if needed else ""


def _hint(value: Any, context: Mapping[str, Any]) -> str:
    if context.get("lt") == 1 and isinstance(value, int | float) and 1 < value < 100:
        return f" For {value:g}% write {value / 100:g}."
    if isinstance(value, str) and re.fullmatch(r"[\d.]+ ?%", value):
        return " Write 95% as 0.95."
    if isinstance(value, str) and re.fullmatch(r"[\d.]+([,; ]+[\d.]+)+", value):
        return " Decimals take a point. For several values write [6, 12], or repeat the option."
    if "expected" in context and isinstance(value, str):
        return did_you_mean(value, re.findall(r"'([^']*)'", context["expected"]))
    return ""


def _unknown_key(root: type[BaseModel], path: str, words: str, key: str) -> str:
    tables = dict(_tables(root))

    def home(table: str) -> str:
        return f"under {_heading(root, table)}" if table else "at the top, before any table"

    homes = [t for t, model in tables.items() if _plain(key) in map(_plain, _keys(model))]
    if path in homes:
        return f"{key!r}{words} is set twice, in two spellings. Keep one."
    if pointer := POINTERS.get(f"{path}.{_plain(key)}") or POINTERS.get(_plain(key)):
        return f"{key!r}{words} is not a key here. {pointer}"
    if homes:
        homes = [table for table in homes if "." not in table] or homes  # the likelier ones
        return f"{key!r}{words} is in the wrong place. Put it {' or '.join(map(home, homes))}."
    unknown = f"{key!r}{words} is an unknown key."
    for table in (path, *tables):
        if nearest := did_you_mean(key, _keys(tables[table])):
            return unknown + nearest + ("" if table == path else f" That goes {home(table)}.")
    return f"{unknown} The keys are {', '.join(sorted(_keys(tables[path])))}."
