"""A stored figure drawn again, against matplotlib's own bitmap of the original."""

import io

import numpy as np
import pytest
from matplotlib.image import imread
from scipy.ndimage import uniform_filter

from reportgen.outputs.figures.style import line_style, new_figure, styled, svg
from reportgen.outputs.fonts import FALLBACK_FONTS
from reportgen.writers.drawings.flat import inline_svg
from reportgen.writers.drawings.pictures import DOTS_PER_INCH, picture, png
from reportgen.writers.drawings.shapes import read_drawing


def drawn(label):
    figure = new_figure(2.5)
    axes = figure.subplots()
    axes.step([0, 1, 2, 9], [1, 0.7, 0.4, -1], marker="o", label=label, **line_style(1))
    axes.fill_between([0, 1, 2], [0.2, 0.1, 0], 0.9, alpha=0.2)
    axes.set(xlim=(0, 3), ylim=(0, 1), ylabel="Turned text", title="Two\nlines")
    axes.legend()
    return figure


def pixels(file):
    return imread(io.BytesIO(file))[:, :, :3]


def test_the_bitmap_is_the_figure():
    with styled():
        figure, original = drawn("$1 to $2 & <b>"), io.BytesIO()
        figure.savefig(original, dpi=DOTS_PER_INCH)
        stored = svg(figure)

    def difference(stored):
        """The worst mean over a patch of four points, so that a shift of a pixel does not count."""
        change = pixels(picture(stored).png) - pixels(original.getvalue())
        return np.abs(uniform_filter(change, (16, 16, 1))).max()

    assert difference(stored) < 0.2 < difference(stored.replace(b"Turned", b""))


def test_the_vector_form_needs_no_font():
    with styled():
        stored = svg(drawn("a\x01b"))
    again = picture(stored)
    assert b"<text" not in again.svg
    assert (again.width, again.height) == pytest.approx((6.4 * 72, 2.5 * 72))
    drawn_once = sum(len(getattr(each, "places", ())) or 1 for each in read_drawing(stored).shapes)
    assert len(read_drawing(again.svg).shapes) == drawn_once + 1  # the background


def test_the_light_svg_of_a_page_is_the_same_picture():
    with styled():
        stored = svg(drawn("A & <b>"))
    light = inline_svg(stored, "anchor").encode()
    assert len(light) < len(stored) / 2
    assert np.abs(pixels(png(light)) - pixels(png(stored))).max() < 0.1


def test_a_studys_font_supplies_missing_characters():
    with styled():
        stored = svg(drawn("⌔"))
    assert picture(stored, [FALLBACK_FONTS[0].with_name("DejaVuSansMono.ttf")]) != picture(stored)


def test_every_figure_of_an_appendix_can_be_read(leukemia_build):
    drawings = [read_drawing(path.read_bytes()) for path in leukemia_build.rglob("*.svg")]
    assert len(drawings) > 5
    assert all(len(each.shapes) > 20 for each in drawings)


def test_an_unknown_element_is_not_left_out_in_silence():
    with pytest.raises(NotImplementedError, match="image"):
        read_drawing(b'<svg viewBox="0 0 9 9"><image/></svg>')
