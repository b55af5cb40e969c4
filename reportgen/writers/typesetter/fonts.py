"""The fonts that Pango may use, and how they get into a PDF."""

import importlib
import io
import os
import sys
import tempfile
import threading
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from html import escape
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.outputs.fonts import FALLBACK_FONTS, TEXT_FONTS

# The study's fonts come before DejaVu, and a family that is not here falls back on STIX.
# Ligatures can hide a word from a search. Set off in CSS, they would cost time in every cell.
_FONTCONFIG = """<fontconfig>
<dir>{folder}/fonts</dir>
<cachedir>{folder}/cache</cachedir>
<match>
  <test name="family"><string>DejaVu Sans</string></test>
  <edit name="family" mode="prepend" binding="strong"><string>STIXGeneral</string>{own}</edit>
</match>
<match>
  <edit name="family" mode="append_last" binding="strong">
    <string>STIXGeneral</string>{own}<string>DejaVu Sans</string>
  </edit>
</match>
<match target="font">
  <edit name="fontfeatures" mode="append"><string>liga off</string></edit>
</match>
</fontconfig>
"""
_SHIPPED = (*TEXT_FONTS.values(), *FALLBACK_FONTS)
# Neither the environment nor a font configuration can be shared between threads.
LOCK = threading.RLock()


@contextmanager
def only_these_fonts(extra: Sequence[Path] = ()) -> Iterator[None]:
    """Hide the system's fonts from Pango, which would take any missing character from them."""
    own = [_single_font(path) for path in extra]
    contents = [*(path.read_bytes() for path in _SHIPPED), *(content for _, content in own)]
    with _font_folder([family for family, _ in own], contents):
        yield


@contextmanager
def font_configuration(extra: Sequence[Path]) -> Iterator[Any]:
    """A new one of WeasyPrint's, with the shipped fonts and these."""
    with only_these_fonts(extra):
        from weasyprint.text.fonts import FontConfiguration

        yield FontConfiguration()


@cache
def shipped_configuration() -> Any:
    """It reads the fonts where they are installed, and so can be used again and again."""
    if "weasyprint" not in sys.modules:
        with only_these_fonts():  # on import it reads every font that it can find
            importlib.import_module("weasyprint")
    from weasyprint.text.ffi import ffi, fontconfig, pangoft2
    from weasyprint.text.fonts import FontConfiguration

    with _font_folder((), ()):
        configuration = FontConfiguration()
    for path in _SHIPPED:
        fontconfig.FcConfigAppFontAddFile(configuration._config, os.fsencode(path))
    pangoft2.pango_fc_font_map_config_changed(ffi.cast("PangoFcFontMap *", configuration.font_map))
    return configuration


@contextmanager
def _font_folder(families: Sequence[str], contents: Sequence[bytes]) -> Iterator[None]:
    named = "".join(f"<string>{escape(family)}</string>" for family in families)
    with tempfile.TemporaryDirectory(prefix="reportgen-") as name, LOCK:
        (Path(name) / "fonts").mkdir()
        for number, content in enumerate(contents):
            (Path(name) / "fonts" / f"{number:03}.ttf").write_bytes(content)
        settings = Path(name) / "fonts.conf"
        settings.write_text(_FONTCONFIG.format(folder=escape(name), own=named), "utf-8")
        before = os.environ.get("FONTCONFIG_FILE")
        os.environ["FONTCONFIG_FILE"] = str(settings)
        try:
            yield
        finally:
            if before is None:
                del os.environ["FONTCONFIG_FILE"]
            else:
                os.environ["FONTCONFIG_FILE"] = before


def _single_font(path: Path) -> tuple[str, bytes]:
    """A font's family, and the font as a PDF can hold it: a collection's first, a WOFF unpacked."""
    content = path.read_bytes()
    try:
        return _unpacked(content)
    except Exception as error:  # a damaged font raises errors of many kinds
        raise InputError(
            f"{path}, named by fonts, cannot be read as a font. Name a .ttf, .otf or .ttc file."
        ) from error


@lru_cache(maxsize=4)
def _unpacked(content: bytes) -> tuple[str, bytes]:
    from fontTools.ttLib import TTFont

    font = TTFont(io.BytesIO(content), fontNumber=0, recalcTimestamp=False)
    family = str(font["name"].getDebugName(16) or font["name"].getDebugName(1))
    if content.startswith((b"ttcf", b"wOF")):
        font.flavor, buffer = None, io.BytesIO()
        font.save(buffer)
        content = buffer.getvalue()
    return family, content


class WholeFonts(dict[Any, Any]):
    """A document's fonts, which are embedded whole, as regulators ask.

    WeasyPrint's own `full_fonts` maps each glyph to the first character that has it, so that
    Japanese would be extracted as Kangxi radicals and joined Arabic as presentation forms. Without
    it, each glyph maps to the text that was set, and only the subsetting has to be stopped.
    """

    def __setitem__(self, key: Any, font: Any) -> None:
        font.subset = lambda *_: None
        super().__setitem__(key, font)


def compress_fonts_once(_: Any, pdf: Any) -> None:
    """A finisher for WeasyPrint, which would compress each font twice for every file."""
    for each in pdf.objects:
        extra = getattr(each, "extra", {})
        if "Length1" in extra or extra.get("Subtype") == "/OpenType":
            each.stream, each.compress = [_compressed(each.stream[0])], False
            extra["Filter"] = "/FlateDecode"


@lru_cache(maxsize=12)
def _compressed(font: bytes) -> bytes:
    return zlib.compress(font)
