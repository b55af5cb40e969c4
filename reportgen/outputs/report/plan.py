"""From each `[[output]]` to the numbered, titled and named outputs that it asks for."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.analysis.stored import file_name, folder_names
from reportgen.errors import InputError, one_of
from reportgen.outputs.report.kind import FIGURE, Kind
from reportgen.outputs.report.kinds import find_kind
from reportgen.study.check import listed
from reportgen.study.model import Analysis
from reportgen.study.output import PICTURE_FORMATS, Output

BOUND = "all-outputs"  # the file that binds them
_PLACEHOLDER = re.compile(r"\{(title|population|analysis)\}")
_WORD = re.compile(r"(table|figure|listing)\s+(?=\S)", re.I)
_LAST_NUMBER = re.compile(r"[0-9]+$")


@dataclass(frozen=True)
class Planned:
    """One output. Nothing in it depends on the data."""

    kind: str
    analyses: tuple[str, ...]
    word: str
    number: str
    titles: tuple[str, ...]
    footnotes: tuple[str, ...]
    file: str
    settings: Output

    @property
    def label(self) -> str:
        return f"{self.word} {self.number}"


def plan_outputs(
    outputs: Sequence[Output], analyses: Sequence[Analysis], origin: str
) -> list[Planned]:
    """Every output in the study's order, or an error with all that is wrong with them."""
    planned: list[tuple[str, Planned]] = []
    problems = []
    for position, output in enumerate(outputs, 1):
        place = f"[[output]] number {position}"
        try:
            kind, chosen = _resolved(output, analyses)
            problems += [f"{place}: {each}" for each in _misfits(output, kind)]
            made = _expanded(output, kind, chosen, analyses, len(planned) + 1)
            planned += [(place, each) for each in made]
        except InputError as error:
            problems.append(f"{place}: {error}")
    problems += _clashes(planned)
    if problems:
        raise InputError(listed(origin, problems))
    return [each for _, each in planned]


def output_doubts(outputs: Sequence[Output], analyses: Sequence[Analysis]) -> Iterator[str]:
    """What outputs that `plan_outputs` accepts ask for in vain."""
    for position, output in enumerate(outputs, 1):
        kind, chosen = _resolved(output, analyses)
        yield from (f"[[output]] number {position}: {each}" for each in kind.doubts(output, chosen))


def _resolved(output: Output, analyses: Sequence[Analysis]) -> tuple[Kind, list[Analysis]]:
    owner, _, name = output.kind.rpartition("/")
    names = output.analysis or ()
    if owner and names and names != (owner,):
        raise InputError(
            f"kind = {output.kind!r} already names its analysis. Leave analysis out, or write "
            f'kind = "{name}".'
        )
    kind = find_kind(name)
    if names or owner:
        chosen = [each for typed in names or [owner] for each in _named(typed, analyses)]
    else:
        chosen = [each for each in analyses if not kind.obstacle(each)] or [analyses[0]]
    named = {str(each.name): each for each in chosen}
    for label, analysis in named.items():
        if obstacle := kind.obstacle(analysis):
            raise InputError(f"the analysis {label!r} has no {name} output. {obstacle}")
    return kind, list(named.values())


def _named(typed: str, analyses: Sequence[Analysis]) -> list[Analysis]:
    """The analysis of this name or, as `os` for `os-itt`, that in each of its populations."""
    wanted = typed.casefold()
    found = [each for each in analyses if str(each.name).casefold() == wanted] or [
        each
        for each in analyses
        if each.populations
        and str(each.name).casefold() == f"{wanted}-{each.populations[0]}".casefold()
    ]
    if not found:
        names = [str(each.name) for each in analyses]
        raise InputError(f"there is no analysis {typed!r}.{one_of(typed, names, 'analyses')}")
    return found


def _misfits(output: Output, kind: Kind) -> Iterator[str]:
    """The keys, formats and labels that the kind does not take."""
    keys = [*kind.keys, *["labels"] * bool(kind.labels)]
    for key in output.chosen_keys():
        if key not in keys:
            own = f" Its own keys are {', '.join(keys)}." if keys else ""
            yield f"the kind {kind.name!r} takes no {key}. Remove it.{own}"
    for each in output.formats:
        if each in PICTURE_FORMATS and kind.word != FIGURE:
            yield (
                f"{each} is a format for figures, and {kind.name!r} is a {kind.word.lower()}. "
                "Choose among rtf, docx, pdf and html."
            )
    for name in output.labels if kind.labels else ():
        if name not in kind.labels:
            yield f"{kind.name!r} has no label {name!r}.{one_of(name, kind.labels, 'labels')}"
    yield from kind.problems(output)


def _expanded(
    output: Output, kind: Kind, chosen: Sequence[Analysis], study: Sequence[Analysis], place: int
) -> list[Planned]:
    """`place` is that of the first of them among all the study's outputs."""
    batches = [list(chosen)] if kind.whole_study else [[each] for each in chosen]
    typed = (output.number or "").strip() or str(place)
    own_word = _WORD.match(typed)
    word = own_word[1].capitalize() if own_word else kind.word
    first = typed[own_word.end() :] if own_word else typed
    names = [str(each.name) for each in study]
    folders = dict(zip(names, folder_names(names), strict=True))
    planned = []
    for step, batch in enumerate(batches):
        number, several = _counted_on(first, step), len(batches) > 1
        file = output.file or file_name(f"{word[0]}-{number}")
        if several and output.file and "{analysis}" not in file:
            file += "-{analysis}"
        planned.append(
            Planned(
                kind=kind.name,
                analyses=tuple(str(each.name) for each in batch),
                word=word,
                number=number,
                titles=_filled(_titles(output, kind, chosen), batch),
                footnotes=_filled(output.footnotes, batch),
                file=file.replace("{analysis}", folders[str(batch[0].name)]),
                settings=output,
            )
        )
    return planned


def _counted_on(number: str, step: int) -> str:
    if step and not _LAST_NUMBER.search(number):
        raise InputError(
            f"number = {number!r} cannot be counted on for several analyses. End it with a digit, "
            "or name one analysis."
        )
    return _LAST_NUMBER.sub(lambda last: str(int(last[0]) + step).zfill(len(last[0])), number)


def _titles(output: Output, kind: Kind, chosen: Sequence[Analysis]) -> Sequence[str]:
    if output.titles is None and kind.captioned:
        return ["{title}", "{population}"]
    if output.titles is None:
        return [kind.title if kind.whole_study else f"{{title}}: {kind.title}", "{population}"]
    typed = "\n".join(output.titles)
    if kind.whole_study or len(chosen) == 1 or "{analysis}" in typed:
        return output.titles
    added, is_fixed = [], not _PLACEHOLDER.search(typed)
    for name, values in _values(chosen).items():
        differs, line = len(values) > 1, f"{{{name}}}"
        is_unsaid = is_fixed and min(values).casefold() not in typed.casefold()
        # Outputs that share their titles could not be told apart.
        if name != "analysis" and line not in typed and (differs or is_unsaid):
            added.append(line)
    return [*output.titles, *added]


def _values(analyses: Sequence[Analysis]) -> dict[str, set[str]]:
    """What each placeholder stands for."""
    return {
        "title": {each.title or str(each.name) for each in analyses},
        "population": {each.population_title or "" for each in analyses},
        "analysis": {str(each.name) for each in analyses},
    }


def _filled(lines: Sequence[str], analyses: Sequence[Analysis]) -> tuple[str, ...]:
    """A placeholder is filled with what the analyses share, and a line left empty is dropped."""
    values = _values(analyses)
    shared = {name: each.pop() if len(each) == 1 else "" for name, each in values.items()}
    filled = (_PLACEHOLDER.sub(lambda found: shared[found[1]], line) for line in lines)
    return tuple(line for line in filled if line.strip())


def _folded(name: str) -> str:
    """A name as a file system that ignores case and accents' encoding sees it."""
    return unicodedata.normalize("NFC", name).casefold()


def _clashes(planned: Sequence[tuple[str, Planned]]) -> Iterator[str]:
    numbers: dict[str, str] = {}
    files = {BOUND: "the file that binds all the outputs"}
    for place, each in planned:
        who = f"{place} ({each.kind}, {', '.join(each.analyses[:1])})"
        number, file = _folded(each.number), _folded(each.file)
        if number in numbers:
            yield (
                f"{who} has the number {each.number}, and so has {numbers[number]}. "
                "Give each output a number of its own."
            )
        elif file in files:
            yield (
                f"{who} has the file {each.file!r}, and so has {files[file]}. "
                "Give each a file of its own, which differs in more than case."
            )
        numbers.setdefault(number, who)
        files.setdefault(file, who)
