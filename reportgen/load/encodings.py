"""The one rule by which the text of every format is decoded.

It is applied to each column apart, so that one which nothing needs can neither stop a run nor
change how another is read.
"""

import codecs
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from reportgen.load.table import Cells, DataColumn, DataTable, Reliability, text_of
from reportgen.load.words import fold, quoted, trim
from reportgen.study.naming import setting
from reportgen.study.text import NOT_WESTERN, WESTERN

UTF8, CP1252 = "utf-8", "cp1252"
# Programs declare these by default, whatever the bytes that they were handed.
DEFAULTS = frozenset({CP1252, "iso8859-1", "iso8859-15", "ascii"})
CURE = f"Save the file as UTF-8, or name its encoding, as with {setting('encoding', 'cp1250')}."

_ACCENT = "[àáâãäåæçèéêëíîïñóôöøùúûüßÀÁÂÄÅÆÇÈÉÊÍÑÓÔÖØÚÜ]"
_PAIR = "çã|çõ|ÇÃ|ÇÕ|öß|üß|äß|éé|çà|ñí|ää|öö"
# All that Western European text commonly has beyond ASCII.
USUAL = re.compile(
    rf"(?<![^\x00-\x7f])(?:{_PAIR}|{_ACCENT})(?![^\x00-\x7f])"
    r"(?:(?<=[A-Za-z].)|(?=[A-Za-z])|(?<= à))"
    r"|õ(?=e)"  # which is otherwise more likely a Hungarian ő
    r"|(?<![^\x00-\x7f])(?:[µ°±–—‘’“”®™\xa0]|(?<=m)²|(?<![A-Za-z])[×½](?![A-Za-z]))(?![^\x00-\x7f])"
)
TWO_BYTES = re.compile(r"[¡-ÿ]{2}")  # as one East Asian character is
# The start of a UTF-8 letter or sign, where no Western word would end so.
CUT_SHORT = re.compile(rb"(?:[a-z]\xc3|\xe2[\x80\x89])\Z")
IN_A_WORD = re.compile(r"[A-Za-z]{2}[À-ÿ]|[À-ÿ][A-Za-z]{2}")


@dataclass(frozen=True)
class Decoded:
    texts: list[str]
    verdict: Reliability


def codec_name(name: str | None) -> str | None:
    """Python's own name of an encoding, or None if it knows none such."""
    try:
        return codecs.lookup(name).name if name else None
    except LookupError:
        return None


class Decoder:
    """Decodes the text of one file, all of which is in `content`.

    `stated` is the study's encoding, and `declared` the file's own.
    """

    def __init__(self, content: bytes, stated: str | None, declared: str | None = None) -> None:
        self._content = content
        self._stated, self._declared = stated, declared
        whole = content.decode(UTF8, "ignore")
        self._formed = len(whole) - len(whole.encode("ascii", "ignore"))
        stray = len(content) - len(whole.encode())
        self._mostly_utf8 = self._formed >= stray
        self._named = codec_name(stated) or codec_name(declared)
        self._named = UTF8 if self._named == "utf-8-sig" else self._named
        if not self._named:
            self.codec = UTF8 if self._mostly_utf8 else CP1252
        else:
            self.codec = UTF8 if self._mostly_utf8 and _is_plainly_utf8(whole) else self._named

    @property
    def name(self) -> str:
        """The encoding of most of the file, as the data section prints it."""
        return self._name_of(self.codec)

    def _name_of(self, codec: str) -> str:
        if codec == self._named and self._stated:
            return self._stated
        if codec == UTF8:
            return "UTF-8"
        return f"{self._declared}, as the file declares" if codec == self._named else WESTERN

    @property
    def is_ascii(self) -> bool:
        return self._content.isascii() and b"\x1b" not in self._content

    def leaves(self, texts: Sequence[str]) -> bool:
        """Whether text is the same in any encoding. Some Japanese ones shift with an escape."""
        whole = "".join(texts)
        return whole.isascii() and "\x1b" not in whole

    def text(self, raw: bytes) -> str:
        """A name, as well as it can be read."""
        return self.decode([raw]).texts[0]

    def decode(self, cells: Sequence[bytes]) -> Decoded:
        """The distinct cells of one column."""
        if not cells:
            return Decoded([], Reliability())
        utf8 = self._strictly(cells, UTF8)
        if self._named and not (utf8 and self._overrules(utf8)):
            if texts := self._strictly(cells, self._named):
                if self._stated or self._named not in DEFAULTS:
                    return self._read(cells, texts, self._named)
                return self._as_default(cells, texts, self._named)
            if self._stated:
                fault = f"has text that is not {self._stated}"
                return _refused(cells, self._named, fault, f"Correct {setting('encoding')}.")
        # A few bytes of another encoding can be valid UTF-8 by chance.
        if utf8 and (self._mostly_utf8 or _is_plainly_utf8("".join(utf8)) or _is_ascii(utf8)):
            return self._read(cells, utf8, UTF8)
        return self._as_western(cells)

    def _as_default(self, cells: Sequence[bytes], texts: list[str], codec: str) -> Decoded:
        """Text that fits a declared encoding in which any bytes would."""
        if any(NOT_WESTERN.search(text) and not IN_A_WORD.search(text) for text in texts):
            fault = f"has text that cannot be {self._declared}, which the file declares"
            return _refused(cells, codec, fault, CURE)
        return self._read(cells, texts, codec, _doubt(texts, _looks_foreign))

    def _overrules(self, utf8: Sequence[str]) -> bool:
        """Whether text is UTF-8 whatever is said of it, as one of a study's two files may be."""
        likely = self._mostly_utf8 or self._named in DEFAULTS
        return likely and (self.codec == UTF8 or _is_plainly_utf8("".join(utf8)))

    def _strictly(self, cells: Sequence[bytes], codec: str) -> list[str] | None:
        """A field of fixed width may have cut the last character of its longest cells."""
        with suppress(UnicodeError):
            return [cell.decode(codec) for cell in cells]
        width = max(map(len, cells))
        with suppress(UnicodeError):
            texts = [codecs.getincrementaldecoder(codec)().decode(cell) for cell in cells]
            # The field may since have been widened, but then the column must vouch for itself.
            only_cut = _is_ascii(texts) and all(c.isascii() or CUT_SHORT.search(c) for c in cells)
            if codec == UTF8 and (only_cut or _is_plainly_utf8("".join(texts))):
                return texts
            if codec != UTF8 or (self._formed > 0 and self._mostly_utf8):
                pairs = zip(cells, texts, strict=True)
                return [text if len(cell) == width else cell.decode(codec) for cell, text in pairs]
        return None

    def _as_western(self, cells: Sequence[bytes]) -> Decoded:
        texts = [cell.decode(CP1252, "replace") for cell in cells]
        foreign = [text for text in texts if not text.isascii()]
        if any(map(NOT_WESTERN.search, foreign)) or (
            self._is_foreign and not any(map(IN_A_WORD.search, foreign))
        ):
            fault = "has text that is neither UTF-8 nor Western European"
            return _refused(cells, CP1252, fault, CURE)
        doubt = _doubt(foreign, lambda text: self._is_foreign or not USUAL.sub("", text).isascii())
        return self._read(cells, texts, CP1252, doubt)

    @cached_property
    def _is_foreign(self) -> bool:
        """Whether some of the file is in an encoding that is neither of the two assumed."""
        if self._mostly_utf8:
            return False
        return bool(NOT_WESTERN.search(self._content[: 2**20].decode(CP1252, "replace")))

    def _read(
        self, cells: Sequence[bytes], texts: list[str], codec: str, doubt: str = ""
    ) -> Decoded:
        differs = codec != self.codec and not b"".join(cells).isascii()
        note = ("Encoding", self._name_of(codec)) if differs else None
        return Decoded(texts, Reliability(doubt=doubt, note=note))


def _looks_foreign(text: str) -> bool:
    return bool(NOT_WESTERN.search(text) or TWO_BYTES.search(USUAL.sub("", text)))


def _is_ascii(texts: Sequence[str]) -> bool:
    return all(map(str.isascii, texts))


def _is_plainly_utf8(text: str) -> bool:
    """Whether there is too much in valid UTF-8 for it to be so by chance."""
    beyond = {character for character in set(text) if not character.isascii()}
    return len(beyond) > 3 or (bool(beyond) and not any("\u0100" <= c < "\u0800" for c in beyond))


def _doubt(texts: Sequence[str], is_odd: Callable[[str], object]) -> str:
    odd = next((text for text in texts if not text.isascii() and is_odd(text)), None)
    if odd is None:
        return ""
    return (
        f"is read as Western European text, as in {quoted(odd)}. If that is garbled, name the "
        f"file's encoding; if not, confirm it with {setting('encoding', CP1252)}."
    )


def _refused(cells: Sequence[bytes], codec: str, fault: str, cure: str) -> Decoded:
    texts = [cell.decode(codec, "replace") for cell in cells]
    wrong = frozenset(text for text in texts if not text.isascii())
    return Decoded(texts, Reliability(fault, cure, wrong or None))


def recoded(table: DataTable, decoder: Decoder, carrier: str) -> DataTable:
    """A table that was read as `carrier`, only to keep its bytes, with its text decoded."""

    def again(text: str) -> str:
        raw = _bytes(text, carrier)
        if raw is None:
            return text.encode(errors="replace").decode()
        return text if text.isascii() else decoder.text(raw)

    columns = (
        replace(
            recoded_column(column, decoder, carrier),
            name=again(column.name),
            label=again(column.label),
        )
        for column in table.columns
    )
    names = (_bytes(column.name, carrier) or b"" for column in table.columns)
    unread = any(decoder.decode([name]).verdict.fault for name in names)
    return replace(
        table,
        columns=tuple(columns),
        decisions=tuple((topic, again(text)) for topic, text in table.decisions),
        doubts=tuple(map(again, table.doubts)),
        hints=(*map(again, table.hints), *[f"Some column names cannot be read. {CURE}"] * unread),
    )


def _bytes(text: str, carrier: str) -> bytes | None:
    """None for text that was never bytes, as an escape in JSON is not."""
    try:
        return text.encode(carrier, "surrogateescape")
    except UnicodeError:
        return None


def recoded_column(column: DataColumn, decoder: Decoder, carrier: str) -> DataColumn:
    if column.numbers is not None:
        return column

    @cache
    def decoded() -> Decoded:
        texts = list(column.cells.texts)
        raws = [_bytes(text, carrier) for text in texts]
        if None in raws or decoder.leaves(texts):
            return Decoded(texts, column.verdict)
        return decoder.decode([raw or b"" for raw in raws])

    levels = [_bytes(level, carrier) or b"" for level in column.order]
    return replace(
        column,
        read=lambda: Cells(column.cells.codes, decoded().texts),
        order=tuple(decoder.decode(levels).texts) if levels else (),
        # Identifiers in plain ASCII need no decoding, and are slow to list.
        judge=lambda: Reliability() if column.is_plain_ascii() else decoded().verdict,
    )


def with_decoded_labels(
    column: DataColumn, label: str | None, codes: Mapping[Any, str], decoder: Decoder
) -> DataColumn:
    """The column with its label and its value labels, which hold a byte in each character."""

    def decoded(texts: Iterable[str]) -> Decoded:
        return decoder.decode([(text or "").encode("latin-1", "replace") for text in texts])

    title, names = decoded([label or ""]), decoded(codes.values())
    keys = (decoded([code]).texts[0] if isinstance(code, str) else text_of(code) for code in codes)
    pairs = zip(keys, map(trim, names.texts), strict=True)
    verdicts = [replace(names.verdict, texts=None), title.verdict]
    if title.verdict.fault:  # which is no reason to stop, but it may name the unit
        verdicts[1] = Reliability(doubt=f"has a label that cannot be read, and is left out. {CURE}")

    def judge() -> Reliability:
        every = [column.verdict, *verdicts]
        return max(every, key=lambda verdict: (bool(verdict.fault), bool(verdict.doubt)))

    return replace(
        column,
        label="" if title.verdict.fault else trim(title.texts[0]),
        value_labels={fold(key): name for key, name in pairs if name},
        judge=judge,
    )
