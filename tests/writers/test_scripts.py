"""Arabic and Hebrew are joined and run from the right; Japanese can be searched for."""

import io
import unicodedata
from dataclasses import replace

import docx
import numpy as np
import pdfplumber
import pytest
from fontTools.ttLib import TTFont
from matplotlib.image import imread

from reportgen.outputs.fonts import FALLBACK_FONTS
from reportgen.writers.drawings.pictures import png
from reportgen.writers.standalone import output_files
from tests.writers.samples import ARABIC, HEBREW, SUMMARY, figure


def letters_of(output, fonts=()):
    content = output_files(output, "f", ["pdf"], fonts=fonts)["f.pdf"]
    return pdfplumber.open(io.BytesIO(content)).pages[0].chars


def advance(letter, form):
    """In ems, of an Arabic letter's initial, medial or final form in the font's own table."""
    font = TTFont(FALLBACK_FONTS[0])
    shaped = unicodedata.lookup(f"{unicodedata.name(letter)} {form} FORM")
    return font["hmtx"][font.getBestCmap()[ord(shaped)]][0] / font["head"].unitsPerEm


def test_a_figures_labels_in_the_pdf():
    joined = "سبع"
    letters = letters_of(figure(joined, HEBREW))
    for word in (joined, HEBREW.replace(" ", "")):
        found = sorted((each for each in letters if each["text"] in word), key=lambda c: -c["x0"])
        assert "".join(each["text"] for each in found) == word
    widths = {each["text"]: each["width"] / each["size"] for each in letters}
    forms = map(advance, joined, ("INITIAL", "MEDIAL", "FINAL"))
    assert [widths[letter] for letter in joined] == pytest.approx(list(forms), abs=0.005)


def ink(text):
    svg = f'<svg viewBox="0 0 80 30"><text x="5" y="20" font-size="14px">{text}</text></svg>'
    return imread(io.BytesIO(png(svg.encode())))[:, :, 0] < 0.5


def test_in_a_bitmap_as_word_rtf_and_png_show_it():
    """Joined letters leave no gap. Lamed alone is tall, and as the first letter is rightmost."""
    inked = np.flatnonzero(ink("سبع").any(axis=0))
    assert np.diff(inked).max() == 1
    rows, columns = np.nonzero(ink("לוווו"))
    assert columns[rows == rows.min()].mean() > (columns.min() + columns.max()) / 2


def test_word_is_told_what_runs_from_the_right():
    content = output_files(replace(SUMMARY, titles=[f"Arm {ARABIC} (1)"]), "t", ["docx"])["t.docx"]
    runs = docx.Document(io.BytesIO(content)).paragraphs[1].runs
    assert [(run.text, bool(run.font.rtl)) for run in runs] == [
        ("Arm ", False),
        (ARABIC, True),
        (" (1)", False),
    ]


def test_japanese_is_extracted_as_it_was_typed(japanese_font):
    title, label = "日本人の生存", "高用量"  # 日, 人, 生, 高 and 用 are Kangxi radicals too
    letters = letters_of(replace(figure(label), titles=[title]), [japanese_font])
    text = "".join(each["text"] for each in letters)
    assert title in text and label in text
