"""Labels that are taken as they stand, although they look like a slip."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import combinations

from reportgen.load import limits
from reportgen.load.labels import NOT_AVAILABLE, Levels
from reportgen.load.reading import Reading
from reportgen.load.table import DataColumn
from reportgen.load.words import plural, quoted, some
from reportgen.study.naming import setting

TINY_SHARE, TINY = 0.05, 4  # of the largest group; and in subjects
_PLACEBO = r"pla[cz]ebo\d*|pbo|plac|vehicle|sham|плацебо"
_CONTROL = (
    r"controls?|ctrl|controle|controllo|kontrol\w*|comparator"
    r"|standard(?: of)? (?:care|therapy|treatment)|standard|soc|usual care|best supportive care|bsc"
    r"|observation|untreated|no treatment|temoin|контроль\w*"
)
PLACEBO = re.compile(rf"\b(?:{_PLACEBO})\b|安慰剂|安慰劑|プラセボ|위약")
CONTROL = re.compile(rf"{PLACEBO.pattern}|\b(?:{_CONTROL})\b|对照|對照|対照|대조")
ABBREVIATION = re.compile(r"(?<![^\W\d_])(?=[^\W\d_]+[A-Z])[^\W\d_]{2,6}(?![^\W\d_])")
ROMAN = re.compile(r"[ivx]+[abc]?")


def check_groups(
    reading: Reading, column: DataColumn, levels: Levels, sizes: Sequence[int]
) -> None:
    """`sizes` are the groups' numbers of subjects."""
    analysis = reading.analysis
    if analysis.reference is None:
        _check_reference(reading, levels.labels)
    if analysis.groups:
        return
    cure = f"Correct the data, or confirm the groups by listing them in {setting('groups')}."
    misspelt = _check_spellings(reading, column, levels.labels, sizes, cure)
    largest = max(sizes, default=0)
    tiny = [
        f"{quoted(label)} has {plural(size, 'subject')}"
        for label, size in zip(levels.labels, sizes, strict=True)
        if label not in misspelt
        and size < largest
        and size <= min(TINY, max(1, TINY_SHARE * largest))
    ]
    if tiny:
        reading.doubt(f"in column {quoted(column.name)}, the group {some(tiny)}. {cure}")
    if reading.data.missing_values is None:
        for label in sorted(NOT_AVAILABLE.intersection(levels.labels)):
            reading.doubt(
                f"{quoted(label)} in column {quoted(column.name)} is read as a group. If it means "
                f"missing, list it in {setting('missing_values')}; if not, in {setting('groups')}."
            )


def check_categories(reading: Reading, column: DataColumn, levels: Levels) -> None:
    if 1 < len(levels.labels) <= limits.MAX_GROUPS:
        cure = f"Correct the data, or confirm it with {setting('similar_labels', 'keep')}."
        _check_spellings(reading, column, levels.labels, levels.sizes(), cure)


def _check_reference(reading: Reading, labels: Sequence[str]) -> None:
    # "Placebo" is more plainly the control than "Placebo + SOC", and that than "Drug + SOC".
    tests = (CONTROL.fullmatch, PLACEBO.search, CONTROL.search)
    named = ([label for label in labels if test(_plain(label))] for test in tests)
    controls = next(filter(None, named), None)
    if controls and labels[0] not in controls:
        reading.doubt(
            f"the groups are compared with {quoted(labels[0])}, which comes first, and not with "
            f"{quoted(controls[0])}. Choose one, as with {setting('reference', controls[0])}."
        )


def _check_spellings(
    reading: Reading, column: DataColumn, labels: Sequence[str], sizes: Sequence[int], cure: str
) -> set[str]:
    """The rarer of each two labels that are nearly the same."""
    if reading.analysis.similar_labels == "keep":
        return set()
    misspelt = set()
    for (few, rare), (many, usual) in combinations(sorted(zip(sizes, labels, strict=True)), 2):
        if _nearly_same(rare, usual, few, many):
            misspelt.add(rare)
            reading.doubt(
                f"{quoted(rare)} ({plural(few, 'subject')}) and {quoted(usual)} "
                f"({plural(many, 'subject')}) in column {quoted(column.name)} are kept apart, "
                f"but are spelt nearly alike. {cure}"
            )
    return misspelt


def _plain(label: str) -> str:
    """In lower case, without accents, and with a space for each mark that joins two words."""
    letters = unicodedata.normalize("NFKD", label.casefold())
    bare = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    return " ".join(re.sub(r"(?<=[^\W\d])[-_.](?=\w)|(?<=\d)[-_](?=[^\W\d])", " ", bare).split())


def _nearly_same(rare: str, usual: str, few: int, many: int) -> bool:
    """Arms do differ by a number or by a letter that stands alone, but not by one in a word."""
    ours, theirs = _plain(rare).split(), _plain(usual).split()
    if "".join(ours) == "".join(theirs):
        return True
    differing = [pair for pair in zip(ours, theirs, strict=False) if pair[0] != pair[1]]
    if len(ours) != len(theirs) or len(differing) != 1:
        return False
    one, other = differing[0]
    if not (one + other).isalpha() or ROMAN.fullmatch(one) or min(len(one), len(other)) < 3:
        return False
    if f"a{one}" == other or f"a{other}" == one:  # as in typical and atypical
        return False
    lopsided = 3 * few <= many
    if other in map(_plain, ABBREVIATION.findall(usual)):  # as are CAN and CHN, or AML and CML
        return lopsided and few <= 2 and len(other) > 3 and _one_slip_apart(one, other)
    is_code = rare.isupper() or not (rare[1:].islower() and usual[1:].islower())
    if not lopsided and (is_code or min(len(one), len(other)) < 5 or one[:-1] == other[:-1]):
        return sorted(one) == sorted(other) and _one_slip_apart(one, other)
    return _one_slip_apart(one, other)


def _one_slip_apart(one: str, other: str) -> bool:
    """By a letter left out, added or changed, or by two that changed places."""
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    swapped = one[1::-1] + one[2:]
    return one[1:] in (other, other[1:]) or other in (swapped, other[:1] + one)
