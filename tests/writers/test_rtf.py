"""RTF's own syntax, against the rules of its specification."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.writers.rtf.markup import escaped
from reportgen.writers.standalone import output_files
from tests.writers.samples import HEBREW, SUMMARY, figure, listing


def rtf(output):
    return output_files(output, "t", ["rtf"])["t.rtf"].decode("ascii")


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (r"{a}\par", r"\{a\}\\par"),
        ("é≥", r"\u233?\u8805?"),
        ("語", r"\u-30050?"),  # U+8A9E is beyond a signed 16-bit number
        ("𝛼", r"\u-10187?\u-8452?"),  # U+1D6FC is D835 DEFC
        ("a\x00\tb", r"a\u9216? b"),
    ],
)
def test_escapes(text, written):
    assert escaped(text) == written


@settings(max_examples=60)
@given(st.text(st.characters(min_codepoint=32, exclude_categories=["Cs", "Cn"]), max_size=12))
def test_any_text_comes_back(text):
    units = b""
    for number, quoted, plain in re.findall(r"\\u(-?\d+)\?|\\([\\{}])|([^\\{}])", escaped(text)):
        units += (int(number) % 65536 if number else ord(quoted or plain)).to_bytes(2, "big")
    assert units.decode("utf-16-be") == text


def test_users_braces_and_words_do_nothing():
    hostile = "}}}\\par{\\pict"
    text = rtf(replace(SUMMARY, titles=[hostile], footnotes=[hostile], protocol=hostile))
    bare = re.sub(r"\\[\\{}]", "", text)
    assert bare.count("{") == bare.count("}")
    assert bare.count(r"\pict") == rtf(SUMMARY).count(r"\pict")


def test_tables_are_rows_whose_heads_repeat():
    text = rtf(listing(110))
    assert text.count("\\row\n") == 110 + 3
    assert text.count(r"\trhdr") == 3
    assert text.count("\\cell\n") == 3 * (110 + 3)
    assert r"\pict" not in text


def test_a_figure_is_embedded_and_described():
    text = rtf(figure("Drug"))
    (digits,) = re.findall(r"\\pngblip[^\n]*\n([0-9a-f\n]+)}", text)
    assert bytes.fromhex(digits).startswith(b"\x89PNG")
    assert r"{\sv Two lines rise.}" in text


def test_text_from_the_right_is_marked():
    assert rf"1 {{\rtlch {escaped(HEBREW)}}} 2" in rtf(replace(SUMMARY, titles=[f"1 {HEBREW} 2"]))
