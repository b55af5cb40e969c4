"""A decision that changes who is analysed is told once, and a clean file is read in silence."""

import pandas as pd
import pyreadstat
import pytest

from reportgen.load.formats import Request, read_table
from reportgen.load.layout import Layout
from reportgen.load.populations import flagged_populations
from reportgen.load.warnings import doubts, study_doubts
from reportgen.study.data import Data
from tests.load.helpers import ROLES, load, load_all, refusal, rows

BODY = "A,10,1\nA,20,0\nA,35,1\nB,40,1\nB,50,1\nB,65,0\n"
TRIAL = f"arm,time,event\n{BODY}"


@pytest.mark.parametrize(
    "footer",
    [
        "Total,220,4", "Gesamt:,220,4", "合计,220,4", "Итого,220,", "Totale,,4",
        "Total général,215,1",
        "Moyenne,36.7,0.67", "Median,37.5,1", "Total (n=6),220,4\nMean,37,1", "Quelle: Register",
    ],
)  # fmt: skip
def test_a_row_set_aside_is_told(save, footer):
    path = save(f"{TRIAL}{footer}\n")
    (doubt,) = doubts(load(path, **ROLES))
    assert len(load(path, **ROLES).time) == 6 and "--last-row 7" in doubt
    settled = load(path, **ROLES, last_row=7)
    assert (len(settled.time), doubts(settled), settled.layout.set_aside[0]) == (6, [], 8)


@pytest.mark.parametrize("footer", [",220,4", ",220,1", "Kopā,220,4"])
def test_totals_without_a_known_label_are_suggested(save, footer):
    assert "Row 8 looks like a row of totals" in refusal(save(f"{TRIAL}{footer}\n"), **ROLES)


@pytest.mark.parametrize("footer", [",36.7,0.67", ",=SUM(B2:B7),"])
def test_so_is_a_last_row_of_bare_figures(save, footer):
    assert "as a row of totals does" in refusal(save(f"{TRIAL}{footer}\n"), **ROLES)


def test_a_rounded_sum_is_still_a_sum(save):
    path = save("time,event\n1.314,1\n2.628,0\n0.986,1\n4.928,1\n9.86,1\n")
    assert "row of totals" in doubts(load(path, time="time", event="event"))[0]


@pytest.mark.parametrize(
    ("last", "subjects"),
    [
        ("SD,B,30,1", 7), ("Total,B,30,1", 7), ("Median,B,30,1", 7),
        ("Median,B,50,1", 6), ("Total,B,155,2", 6), ("SD,,20.2,0.52", 6),
    ],
)  # fmt: skip
def test_a_name_that_is_also_a_statistic(save, last, subjects):
    body = "".join(f"{name},{row}\n" for name, row in zip("CDEFGH", BODY.split(), strict=True))
    read = load(save(f"name,arm,time,event\n{body}{last}\n"), **ROLES)
    assert len(read.time) == subjects and "last_row" in doubts(read)[0]


def test_totals_that_pass_for_a_subject_are_doubted(save):
    path = save(f"{TRIAL},220,1\n")
    assert "looks like a row of totals" in doubts(load(path, time="time", event="event"))[0]
    assert doubts(load(path, time="time", event="event", last_row=8)) == []


@pytest.mark.parametrize("label", ["Total", "Max", "Subtotal"])
def test_a_subject_with_such_a_label_is_kept(save, label):
    assert len(load(save(f"{TRIAL}{label},30,1\n"), time="time", event="event").time) == 7


def test_a_subject_above_the_header_is_told(save):
    path = save(f"A,5,1\n{TRIAL}")
    assert "row 1 ('A 5 1') is not read" in doubts(load(path, **ROLES))[0]
    assert doubts(load(path, **ROLES, header_row=2)) == []


@pytest.fixture
def arms(table):
    def arms(sizes, **options):
        cells = [label for label, size in sizes.items() for _ in range(size)]
        ones = "|".join("1" * len(cells))
        return doubts(load(table(time=ones, event=ones, arm="|".join(cells)), **ROLES, **options))

    return arms


@pytest.mark.parametrize(
    ("sizes", "said"),
    [
        ({"A": 5, "B": 5, "C": 1}, "'C' has 1 subject"),
        ({"A": 90, "B": 3}, "'B' has 3 subjects"),
        ({"Control": 6, "Contrl": 2, "Drug": 8}, "nearly alike"),
        ({"Placebo": 4, "Plaecbo": 4}, "nearly alike"),
        ({"Placebo": 4, "Placébo": 4}, "nearly alike"),
        ({"DRUG": 9, "DURG": 2}, "nearly alike"),
        ({"Drug A": 4, "Drug-A": 4}, "nearly alike"),
        ({"Drug": 9, "Drgu": 2}, "nearly alike"),
        ({"Drug": 4, "DRUG": 1}, "are read as one label"),
        ({"A": 4, "NA": 4}, "is read as a group"),
    ],
)
def test_a_doubtful_group_is_told_until_it_is_listed(arms, sizes, said):
    first = next(iter(sizes))
    (doubt,) = arms(sizes, reference=first)
    assert said in doubt
    assert arms(sizes, groups=list(sizes), reference=first) == []


@pytest.mark.parametrize(
    "labels",
    [
        "Arm A|Arm B", "DrugA|DrugB", "10 mg|20 mg", "1.5 mg|15 mg",
        "Stage II|Stage III", "CHOP|RCHOP",
        "ER+|ER-", "Female|Male", "High dose|Low dose", "Control|Drug", "Placebo|Test + placebo",
    ],
)  # fmt: skip
def test_ordinary_groups_are_not_doubted(arms, labels):
    assert arms(dict.fromkeys(labels.split("|"), 4)) == []


@pytest.mark.parametrize(
    "labels", ["CHN|CAN", "AML|CML", "HFrEF|HFpEF", "ABAB|BAAB", "Typical|Atypical"]
)
def test_nor_are_abbreviations_and_opposites_of_unequal_size(arms, labels):
    assert arms(dict(zip(labels.split("|"), (20, 5), strict=True))) == []


@pytest.mark.parametrize(
    "labels",
    [
        "Active|Placebo",
        "Drug + SOC|Placebo + SOC",
        "Aktiv|Plazebo",
        "Drug + placebo|Placebo",
        "Aspirin|Usual care",
        "Aktiv|Kontrolle",
        "A组|对照组",
    ],
)
def test_a_reference_that_is_not_the_control_is_told(arms, labels):
    first, control = labels.split("|")
    assert f'reference = "{control}"' in arms({first: 3, control: 3})[0]
    assert arms({first: 3, control: 3}, reference=first) == []


def test_doubtful_categories_and_codes_are_told(table):
    path = table(time="1|2|3|4", event="2|0|1|2", site="North|North|North|Nroth")
    roles = {
        "time": "time",
        "event": "event",
        "event_values": 2,
        "strata": "site",
        "group": "event",
    }
    codes, site = (doubt for doubt in doubts(load(path, **roles, groups=[0, 1, 2])))
    assert "--censored-value" in codes and "'Nroth'" in site
    settled = {"censored_values": [0, 1], "similar_labels": "keep", "groups": [0, 1, 2]}
    assert doubts(load(path, **roles, **settled)) == []


ADTTE = {"USUBJID": "1|2|3|4", "PARAMCD": "OS|OS|OS|OS", "AVAL": "1|2|3|4", "CNSR": "0|0|0|0"}
ARMS = {"TRT01P": "A|A|B|B"}


@pytest.mark.parametrize(
    ("flags", "where", "said"),
    [
        ({"FASFL": "Y|Y|Y|"}, {}, "FASFL is not Y in 1 row"),
        ({"ITTFL": "Y|Y|U|N"}, {}, "ITTFL is not Y in 2 rows"),
        ({"FASFL": "是|是|是|否"}, {}, "FASFL is not 是 in 1 row"),
        ({"COMP24FL": "Y|Y|Y|N"}, {}, "COMP24FL is not Y"),
        ({"FAS": "0|1|2|3"}, {}, None),
        ({"ITTFL": "Y|Y|Y|N", "PRIORFL": "Y|Y|Y|Y"}, {"PRIORFL": "Y"}, "ITTFL is not Y"),
        ({"PPROTFL": "Y|Y|Y|N", "OWNFL": "Y|Y|Y|Y"}, {"OWNFL": "Y"}, None),
        ({"ITTFN": "1|1|0|0"}, {}, "ITTFN is not 1 in 2 rows"),
        ({"ANL01FL": "Y|Y|Y|", "SAFFL": "Y|Y|Y|Y"}, {"SAFFL": "Y"}, "ANL01FL is not Y"),
        ({"ITTFL": "Y|Y|Y|Y", "SAFFL": "Y|Y|Y|N"}, {"ITTFL": "Y"}, None),
        ({"ANL01FL": "Y|Y|Y|Y", "ANL02FL": "|||", "DTHFL": "Y|||"}, {}, None),
    ],
)
def test_flags(table, flags, where, said):
    found = doubts(load(table(**ADTTE, **ARMS, **flags), where=where))
    assert [said in doubt for doubt in found] == [True] * bool(said)


def test_a_flag_known_by_its_label_is_both_told_and_offered(tmp_path):
    frame = pd.DataFrame({"AVAL": [1.0, 2.0], "CNSR": 0.0, "RESFL": ["Y", "N"]})
    path, labels = tmp_path / "a.xpt", {"RESFL": "Response Population Flag"}
    pyreadstat.write_xport(frame, str(path), column_labels=labels)
    assert "RESFL is not Y in 1 row" in doubts(load(path))[0]
    (offered,) = flagged_populations([read_table(Request(path, Data(file="a.xpt")))])
    assert (offered.name, offered.title) == ("res", "Response Population")


def test_the_flags_of_adsl(table):
    path = table(**ADTTE)
    table("adsl.csv", USUBJID="1|2|3|4", **ARMS, ITTFL="Y|Y|Y|Y", PPROTFL="Y|N|Y|Y")
    assert doubts(load(path, adsl="adsl.csv")) == []
    table("adsl.csv", USUBJID="1|2|3|4", **ARMS, ITTFL="Y|N|Y|Y")
    assert "ITTFL" in doubts(load(path, adsl="adsl.csv"))[0]


@pytest.mark.parametrize(
    ("columns", "groups", "is_told"),
    [
        ({"APERIOD": "2|2|2|2", "TRT02P": "B|B|A|A"}, "BBAA", True),
        ({"APERIOD": "1|2|1|2", "TRT02P": "B|B|A|A"}, "ABBA", True),
        ({"APERIODC": "|".join(["Period 02"] * 4), "TRT02A": "B|B|A|A"}, "BBAA", True),
        ({"APERIODC": "Period II|Second period|2|P2", "TRT02P": "B|B|A|A"}, "BBAA", True),
        ({"APERIODC": "|".join(["Weeks 2 to 24"] * 4), "TRT02P": "B|B|A|A"}, "AABB", False),
        ({"APERIOD": "2|2|2|2"}, "AABB", True),
        ({"APERIOD": "2|2|2|2", "TRT02P": "A|A|B|B"}, "AABB", False),
        ({"APERIOD": "1|1|1|1", "TRT02P": "B|B|A|A"}, "AABB", False),
        ({"APERIOD": "2|2|2|2", "TRTP": "B|B|A|A"}, "BBAA", False),
    ],
)
def test_the_arm_is_that_of_the_row_s_period(table, columns, groups, is_told):
    path = table(**ADTTE, **ARMS, **columns)
    subjects = load(path)
    assert "".join(group for _, _, group in rows(subjects)) == groups
    assert bool(doubts(subjects)) == is_told
    named = load(path, group=subjects.analysis.group)
    assert (rows(named), doubts(named)) == (rows(subjects), [])


def test_several_periods_keep_the_order_of_the_arms(table):
    path = table(**ADTTE, **ARMS, TRT01PN="2|2|1|1", APERIOD="1|2|1|2", TRT02P="B|B|A|A")
    assert load(path).analysis.groups == ("B", "A")
    assert load(path, group="TRT02P").analysis.groups == ("A", "B")


def test_counts_are_not_analysed_as_times_in_silence(table):
    path = table(**ADTTE, **ARMS, AVALU="COUNT|COUNT|COUNT|COUNT")
    assert "AVALU is 'COUNT'" in doubts(load(path))[0]
    assert doubts(load(path, where={"PARAMCD": "OS"})) == []


def test_a_parameter_that_is_no_time_is_named_unless_it_is_asked_for(table):
    two = {"USUBJID": "1|2|1|2", "PARAMCD": "OS|OS|AE|AE", "AVALU": "DAYS|DAYS|COUNT|COUNT"}
    path = table(**ADTTE | two, TRTP="A|B|A|B")
    assert "AE, whose AVALU is 'COUNT'" in doubts(load(path, unit="months"))[0]
    assert load(path, name="itt").analysis.name == "itt-OS"
    assert "cannot be converted" in refusal(path, unit="months", where={"PARAMCD": ["OS", "AE"]})


def test_a_doubt_about_many_analyses_is_told_once(table):
    many = {"USUBJID": "1|2|3|1|2|3", "PARAMCD": "OS|OS|OS|PFS|PFS|PFS", "ITTFL": "Y|Y|N|Y|N|N"}
    path = table(**many, AVAL="1|2|3|1|2|3", CNSR="0|0|0|0|0|0")
    (line,) = study_doubts(load_all(path, group=""))
    assert line.startswith("check OS (and likewise PFS): ITTFL is not Y in 1 row;")


def test_subgroups_that_nothing_prints(table, save):
    table(**ADTTE, **ARMS, SEX="F|M|F|M")
    study = '[data]\nfile = "trial.csv"\n[[analysis]]\nsubgroups = "SEX"\nsections = []\n'
    assert "sections" in doubts(load(save(study, "study.toml")))[0]
    assert doubts(load(save(study + '[[output]]\nkind = "forest"\n', "study.toml"))) == []
    both = study + 'name = "a"\n[[analysis]]\nname = "b"\nsubgroups = "SEX"\nsections = []\n'
    both += '[[population]]\nname = "all"\nwhere = { PARAMCD = "OS" }\n'
    both += '[[output]]\nkind = "forest"\nanalysis = "a"\n'
    assert [len(doubts(each)) for each in load_all(save(both, "study.toml"))] == [0, 1]


@pytest.mark.parametrize(
    ("cells", "is_told"),
    [("200|1.400|950", True), ("950|1.412|30", True), ("5|2.000", True), ("3|1.412|12.375", False),
     ("200|1.400|0.250", False), ("1.400|2.400", False), ("1.412|1500", False)],
)  # fmt: skip
def test_a_point_that_may_group_thousands(table, cells, is_told):
    path = table(time=cells, event="|".join("1" for _ in cells.split("|")))
    assert bool(doubts(load(path, time="time", event="event"))) == is_told


def test_the_same_in_a_large_file(save):
    lines = (
        f"{day:,}".replace(",", ".") + f"\t{day % 2}\tsubject of the synthetic trial\n"
        for day in [*range(1, 3000)] * 6
    )
    path = save("time\tevent\tnote\n" + "".join(lines))
    assert "--decimal" in doubts(load(path, time="time", event="event"))[0]
    assert load(path, time="time", event="event", decimal=",").time.max() == 2999


def test_the_layout_says_how_the_file_was_read(save):
    text = "Title\nstart;end;event;âge\n13.01.24;15.01.24;1;5,5\n13.01.24;16.01.24;1;NA\n"
    text += "\nSource: a registry\n"
    roles = {"start": "start", "end": "end", "event": "event", "covariates": "âge"}
    assert load(save(text.encode("cp1252")), **roles).layout == Layout(
        "Delimited text", "cp1252", ";", None, 2, 4, (6,),
        decimal=",", date_order="day-first", missing_values=("NA",),
    )  # fmt: skip


def test_clean_files_are_read_in_silence(external):
    pilot = external / "cdisc-pilot/adtte.xpt"
    for subjects in (load(pilot), load(pilot, adsl="adsl.xpt"), load(external / "psi-adtte.csv")):
        assert doubts(subjects) == []
