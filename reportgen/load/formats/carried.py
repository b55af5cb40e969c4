"""The text of a file that must be parsed before its columns can be decoded one by one."""

import codecs
from dataclasses import dataclass

from reportgen.load.encodings import CURE, DEFAULTS, UTF8, Decoder, codec_name, recoded
from reportgen.load.formats.request import Request
from reportgen.load.table import DataTable
from reportgen.study.text import decode, unicode_form


@dataclass(frozen=True)
class Carried:
    """Text in the likeliest encoding, from which any byte that does not fit can be recovered."""

    text: str
    codec: str
    name: str
    decoder: Decoder | None = None  # None if the text is right as it stands

    def decoded(self, table: DataTable) -> DataTable:
        return recoded(table, self.decoder, self.codec) if self.decoder else table


def carried(request: Request, raw: bytes) -> Carried:
    stated, marked = request.data.encoding, unicode_form(raw)
    if raw.startswith(codecs.BOM_UTF8):
        raw, stated = raw[len(codecs.BOM_UTF8) :], None
    elif marked or (codec_name(stated) or "").startswith(("utf-16", "utf-32")):
        text, name = decode(raw, str(request.path), CURE, stated)
        return Carried(text, marked[0] if marked else str(stated), name)
    if not stated or codec_name(stated) == UTF8:
        try:
            return Carried(raw.decode().lstrip("\ufeff"), UTF8, marked[1] if marked else "UTF-8")
        except UnicodeDecodeError:
            pass
    decoder = Decoder(raw, stated)
    codec = decoder.codec
    try:
        text = raw.decode(codec)
        is_right = codec not in DEFAULTS
    except UnicodeError:
        is_right = False
        try:
            text = raw.decode(codec, "surrogateescape")
        except UnicodeError:  # an encoding that cannot set a byte aside
            text, _ = decode(raw, str(request.path), CURE, stated)
    return Carried(text, codec, decoder.name, None if is_right else decoder)
