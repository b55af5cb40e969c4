"""PDF/A wants a line end after a stream's data, even when the last byte of the data is one."""

import io
import random
import re

import pikepdf

from reportgen.writers.pdf import saved_for_submission


def saved(size):
    pdf = pikepdf.new()
    pdf.add_blank_page().Contents = pdf.make_stream(random.Random(0).randbytes(size))
    return saved_for_submission(pdf)


def test_whatever_the_hints_end_in():
    last_bytes = set()
    for content in map(saved, range(1, 1200)):
        hints = re.search(rb"/S \d+ .*?/Length (\d+) ?>>\nstream\n", content)
        end = hints.end() + int(hints[1])
        assert content[end:].startswith(b"\nendstream")
        last_bytes.add(content[end - 1 : end])
        if content[end - 1 : end] == b"\n":
            with pikepdf.open(io.BytesIO(content), attempt_recovery=False) as pdf:
                assert pdf.check_linearization(io.StringIO())
    assert b"\n" in last_bytes
