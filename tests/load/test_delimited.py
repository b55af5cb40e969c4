"""Text files as they are saved and typed."""

import csv
import gzip
import io
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.errors import InputError
from reportgen.load import limits
from reportgen.load.formats import delimited
from tests.load.helpers import EXPECTED, ROLES, TRIAL, decision, load, refusal, rows

CLEAN = TRIAL.to_csv(index=False)
LABELS = ["NA", "None", "007", "Bras é", 'a "b", c; d', "<script>{{ x }}$y$ 5%", "=1+1", "_x" * 100]
CODES = [("1", "0"), ("1.0", "0.0"), ("Yes", "no"), (" TRUE", "False "), ("Y", "N")]


@st.composite
def saved_trials(draw):
    """A known table, and its bytes in a random form."""
    subject = st.tuples(st.integers(0, 500_000), st.booleans(), st.sampled_from(LABELS))
    known = [(t / 100, e, g) for t, e, g in draw(st.lists(subject, min_size=3, max_size=12))]
    known += [(1.0, True, "Bras é")]
    separator, mark = draw(st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"]))
    yes, no = draw(st.sampled_from(CODES))
    spell = draw(st.sampled_from([str, str.upper, str.title, " {} ".format]))
    body = [[f"{t:.2f}".replace(".", mark), yes if e else no, g] for t, e, g in known]
    order = draw(st.permutations(range(3)))
    left, right = ([""] * draw(st.integers(0, 1)) for _ in range(2))
    lines = [[spell(name) for name in ROLES.values()], *body]
    lines = [[*left, *(line[i] for i in order), *right] for line in lines]
    lines.insert(draw(st.integers(1, len(lines))), draw(st.sampled_from([[], ["", "", ""]])))
    title = draw(st.sampled_from([[], [["Study 1, final; locked"], []], [["Cut", "2024", ""]]]))
    ending = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text = io.StringIO(newline="")
    text.write(draw(st.sampled_from(["", f"sep={separator}{ending}"])))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer = csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows(title + lines)
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    return known, text.getvalue().encode(encoding)


@settings(max_examples=150)
@given(saved_trials())
def test_a_table_saved_in_any_form_reads_back(tmp_path_factory, case):
    known, content = case
    path = tmp_path_factory.getbasetemp() / "any-form.csv"
    path.write_bytes(content)
    assert rows(load(path, **ROLES)) == known


def outcome(path, large):
    with patch.object(delimited, "LARGE", large):
        try:
            subjects = load(path, **ROLES, exclude_missing=True)
        except InputError as error:
            return str(error)
    return rows(subjects), subjects.log


ODD_LINES = [
    "", ",,,", "S7,1,1,A", " S7,1,1,A", "7,1,1,A", "X,1,1", "X,1,1,A,", "X,1,5,1,A", "X,,1,A",
    "X,1,1,", 'X,1,1,"A\nB"', 'X,1,1,"A, B"', 'X,1,1,"A', "X,12+,0,A", "X,nan,1,A", "X,inf,1,A",
    "X,1,01,A", "X,1,2,A", "X,1,a long wrong code,A", "X,-1,1,A", 'X,"1,234",1,A', "X,1,1,01",
    "Total,9,1,A", "Source: a registry", "An identifier that is long indeed,1,1,é", "X,1e2,1,A",
]  # fmt: skip


@pytest.mark.parametrize(("prefix", "arms"), [("S", ["A", "B"]), ("", ["01", "02"])])
@pytest.mark.parametrize("place", [1100, 1200])
def test_the_fast_reader_agrees_with_the_general_one(save, prefix, arms, place):
    lines = [f"{prefix}{i},{i % 97 / 4},{i % 2},{arms[i % 3 % 2]}" for i in range(1200)]
    for odd in ODD_LINES:
        path = save("\n".join(["id,time,event,arm", *lines[:place], odd, *lines[place:]]) + "\n")
        assert outcome(path, large=0) == outcome(path, large=10**9), odd


@pytest.mark.parametrize("start", ["", "A title\n\n"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_clean_large_file_takes_the_fast_reader(save, start, ending):
    lines = [f'"S,{i}",{i / 8},{i % 2},0{i % 3}' for i in range(300)]
    path = save(start + ending.join(["id,time,event,arm", *lines]))
    with patch.object(delimited, "_any_table", side_effect=AssertionError):
        found, _ = outcome(path, large=0)
    assert found == [(i / 8, bool(i % 2), f"0{i % 3}") for i in range(300)]


@pytest.mark.parametrize("last", ["1.234", "2,5", "7"])
@pytest.mark.parametrize("mark", ["", ",5", ".5"])
def test_the_two_readers_agree_on_decimal_marks(save, mark, last):
    lines = [f"{i}{mark};{i % 2};A" for i in range(1100)]
    path = save("\n".join(["time;event;arm", *lines, f"{last};1;A"]))
    assert outcome(path, large=0) == outcome(path, large=10**9)


def test_the_log_states_the_decisions_and_no_path(save, tmp_path):
    text = "Title\n" + TRIAL.to_csv(index=False, sep=";", decimal=",")
    subjects = load(save(text.encode("cp1252")), **ROLES)
    assert decision(subjects, "Encoding").startswith("Windows-1252 (assumed")
    assert decision(subjects, "Separator") == "semicolon"
    assert decision(subjects, "Decimal mark") == "time: comma"
    assert decision(subjects, "Header").startswith("row 2")
    assert decision(subjects, "Event coding") == "event; event: 1 (3 rows); censored: 0 (1 row)"
    assert str(tmp_path) not in repr(subjects.log)


@pytest.mark.parametrize("footer", ["\nData cut in May\n", "Total,1213.85,3,\n", "(4 rows)\n"])
def test_lines_under_the_table_are_counted_and_quoted(save, footer):
    subjects = load(save(CLEAN + footer), **ROLES)
    assert rows(subjects) == EXPECTED
    assert subjects.log.rows_read - sum(count for _, count in subjects.log.removed) == 4
    assert footer.strip()[:5] in repr(subjects.log.decisions)


def test_a_group_called_total_is_data(save):
    path = save("arm,time,event\nPartial,1,1\nTotal,2,1\nTotal,3,0\n")
    assert len(load(path, **ROLES).time) == 3


def test_r_write_table_and_gzip(save):
    text = '"time" "event" "arm"\n"1" 3 1 "a b"\n"2" 4 0 "c"\n'
    path = save(gzip.compress(text.encode()), "trial.txt.gz")
    assert rows(load(path, **ROLES)) == [(3, True, "a b"), (4, False, "c")]


def test_another_code_page_is_asked_for(save):
    path = save("time,event,arm\n1,1,Плацебо\n".encode("cp1251"))
    assert "row 2" in refusal(path, **ROLES) and "--encoding" in refusal(path, **ROLES)
    assert load(path, **ROLES, encoding="cp1251").analysis.groups == ("Плацебо",)


def test_row_numbers_are_the_editor_s(save):
    path = save('sep=,\nTitle\ntime,event,note\n1,1,"two\nlines"\n\nx,1,\n')
    assert "row 7 ('x')" in refusal(path, time="time", event="event")


def test_a_stated_layout_is_followed(save):
    path = save("time:event\nt:e\n5:1\n")
    assert load(path, time="t", event="e", separator=":", header_row=2).time.tolist() == [5]
    assert "no names in row 9" in refusal(path, time="t", event="e", header_row=9)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        (",,\n,,\n", "is empty"),
        ("time,event,arm\n", "no rows"),
        ("1,1,2\n2,0,1\n", "no header"),
        ("time,event,arm\n1,1,A\n2,0", "cut short"),
        ("time,event,arm\n1,1,A\n2,5,0,B\n", "more cells than its 3 column names in row 3"),
        ('time,event,arm\n1,1,A\n2,0,"B\n3,1,B\n', "quote that opens in row 3"),
        ('time,event,arm\n1,1,"A\n2,0,B\n3,1,B"\n', "quote that opens in row 2"),
        ("time,event,arm\n1,1,A\n" + "\0" * 2000, "damaged"),
        ("time,Time,event,arm,TIME,time\n1,1,1,A,1,1\n", "2 columns match 'time'"),
        ("tme,event,arm\n1,1,A\n", "Did you mean 'tme'?"),
    ],
)
def test_a_broken_file_gets_a_plain_message(save, content, words):
    assert words in refusal(save(content), **ROLES)


def test_columns_that_differ_by_case_need_their_exact_name(save):
    path = save("Time,TIME,event\n1,2,1\n")
    assert "'Time', 'TIME'" in refusal(path, time="time", event="event")
    assert load(path, time="TIME", event="event").time.tolist() == [2]


def test_limits(save, monkeypatch):
    many = "time,event,arm\n" + "".join(f"1,1,G{i}\n" for i in range(51))
    assert "limit is 50 groups" in refusal(save(many), **ROLES)
    assert "5,000,000 rows" in refusal(save("time\n" + "1\n" * 5_000_200), **ROLES)
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    assert "the limit" in refusal(save(gzip.compress(b"1\n" * 9000), "a.csv.gz"), **ROLES)
