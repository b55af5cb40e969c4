"""One rule for the encoding, in every format and for each column apart."""

import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

from reportgen.load.encodings import Decoder
from reportgen.load.warnings import doubts
from tests.load.helpers import decision, load, refusal


def as_text(path, columns):
    cells = zip([b"1", b"2"], [b"0", b"0"], *columns.values(), strict=True)
    names = [name.encode() for name in ("AVAL", "CNSR", *columns)]
    path.write_bytes(b"\n".join(map(b",".join, [names, *cells])))


def through_placeholders(write):
    """The writers know only UTF-8, so the bytes are put in afterwards."""

    def save(path, columns):
        marks = iter("QRSTUVWXYZ")
        held = {
            name: [next(marks) * len(cell) for cell in cells] for name, cells in columns.items()
        }
        write(pd.DataFrame({"AVAL": [1.0, 2.0], "CNSR": 0.0, **held}), str(path))
        content = path.read_bytes()
        for name, cells in columns.items():
            for mark, cell in zip(held[name], cells, strict=True):
                content = content.replace(mark.encode(), cell)
        path.write_bytes(content)

    return save


def write_json(frame, path):
    top = {"columns": [{"name": name} for name in frame], "rows": frame.to_numpy().tolist()}
    with open(path, "w") as file:  # noqa: PTH123
        json.dump(top, file)


def as_parquet(path, columns):
    texts = {name: pa.array(cells).view(pa.string()) for name, cells in columns.items()}
    pq.write_table(pa.table({"AVAL": [1, 2], "CNSR": [0, 0], **texts}), path)


WRITERS = {
    "a.csv": as_text,
    "a.json": through_placeholders(write_json),
    "a.xpt": through_placeholders(pyreadstat.write_xport),
    "a.sav": through_placeholders(pyreadstat.write_sav),
    "a.dta": through_placeholders(pyreadstat.write_dta),
    "old.dta": through_placeholders(lambda f, path: pyreadstat.write_dta(f, path, version=12)),
    "a.parquet": as_parquet,
}


@pytest.fixture(params=WRITERS)
def saved(request, tmp_path):
    def saved(arms, encoding, **others):
        path = tmp_path / request.param
        WRITERS[request.param](path, {"TRTP": [arm.encode(encoding) for arm in arms], **others})
        return path

    return saved


@pytest.mark.parametrize(
    ("arms", "encoding"),
    [
        (["对照组", "试验组"], "gb18030"),
        (["プラセボ", "実薬投与"], "ms932"),
        (["Контроль", "Препарат"], "windows_1251"),
        (["Контроль", "Препарат"], "mac_cyrillic"),
        (["대조군", "시험군"], "euc_kr"),
    ],
)
def test_another_encoding_is_asked_for_under_any_of_python_s_names(saved, arms, encoding):
    path = saved(arms, encoding)
    assert "--encoding" in refusal(path)
    assert list(load(path, encoding=encoding).analysis.groups) == arms


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_western_text_is_read_in_silence(saved, encoding):
    subjects = load(saved(["Contrôle", "Traité déjà"], encoding))
    assert (subjects.analysis.groups, doubts(subjects)) == (("Contrôle", "Traité déjà"), [])


@pytest.mark.parametrize(
    "note", ["déjà été".encode()[:-1], "不良事件说明".encode("gbk"), b"caf\xe9 \x81\x8d"]
)
@pytest.mark.parametrize(
    "arms", [("Contrôle", "Médicament"), ("对照组", "试验组"), ("Arm 1", "Arm 2")]
)
def test_an_unused_column_neither_stops_nor_garbles(saved, note, arms):
    subjects = load(saved(arms, "utf-8", NOTE=[note, note]))
    assert (subjects.analysis.groups, doubts(subjects)) == (arms, [])


def test_a_character_cut_by_the_width_of_its_field_is_dropped(saved):
    path = saved(["Arm 1", "Arm 2"], "ascii", EVNTDESC=["Décès".encode(), "Décédé".encode()[:-1]])
    assert list(load(path).description) == ["Décès", "Décéd"]


def test_text_that_may_not_be_western_is_doubted(saved):
    path = saved(["Kontrola", "Léčba"], "cp1250")
    assert "'Léèba'" in doubts(load(path))[0]
    settled = load(path, encoding="cp1250")
    assert (settled.analysis.groups, doubts(settled)) == (("Kontrola", "Léčba"), [])


def test_a_long_text_of_stata_stops_only_a_run_that_needs_it(tmp_path):
    frame, path = pd.DataFrame({"AVAL": [1.0], "CNSR": 0, "NOTE": "cafQ"}), tmp_path / "a.dta"
    frame.to_stata(path, version=117, convert_strl=["NOTE"], write_index=False)
    path.write_bytes(path.read_bytes().replace(b"cafQ", b"caf\xe9"))
    assert load(path).time.tolist() == [1]
    assert "'NOTE' has long text" in refusal(path, group="NOTE")


def test_one_encoding_does_not_garble_the_study_s_other_file(save):
    save("USUBJID,TRT01P\n1,Contrôle\n", "adsl.csv")
    path = save("USUBJID,AVAL,CNSR,EVNTDESC\n1,5,0,Úmrtí č\n".encode("cp1250"))
    subjects = load(path, adsl="adsl.csv", encoding="cp1250")
    assert (subjects.analysis.groups, list(subjects.description)) == (("Contrôle",), ["Úmrtí č"])
    assert (subjects.layout.encoding, subjects.adsl_layout.encoding) == ("cp1250", "utf-8")


def test_names_and_labels_follow_the_same_rule(save, tmp_path):
    path = save("天数,event\n5,1\n".encode("gbk"))
    assert "--encoding" in refusal(path, time="天数", event="event")
    assert load(path, time="天数", event="event", encoding="gbk").analysis.unit == "days"
    label, path = "生存时间(月)".encode("gbk"), tmp_path / "a.xpt"
    frame = pd.DataFrame({"AVAL": [1.0], "CNSR": 0.0})
    pyreadstat.write_xport(frame, str(path), column_labels={"AVAL": "Q" * len(label)})
    path.write_bytes(path.read_bytes().replace(b"Q" * len(label), label))
    assert "label that cannot be read" in doubts(load(path))[0]
    subjects = load(path, encoding="gbk")
    assert (subjects.analysis.unit, decision(subjects, "Encoding")) == ("months", "gbk")


@pytest.mark.parametrize(
    "arms",
    [("Contrôle négatif", "Santé é"), ("Contrôle", "Drug de santé"), ("Control", "Drug de santé")],
)
def test_a_cut_character_in_a_short_cell_or_among_many_others(tmp_path, arms):
    cells = [arms[0].encode(), arms[1].encode()[:-1]]
    notes = {name: ["note 中".encode()[:-1], "other 中".encode()[:-1]] for name in ("A", "B")}
    WRITERS["a.xpt"](path := tmp_path / "a.xpt", {"TRTP": cells, **notes})
    assert load(path).analysis.groups == (arms[0], arms[1][:-1].strip())


@pytest.mark.parametrize(
    ("arm", "encoding", "is_told"),
    [("Kezelő", "cp1250", True), ("Lesões", "cp1252", False), ("2×5 mg", "cp1252", False)],
)  # fmt: skip
def test_what_another_encoding_would_read_otherwise(tmp_path, arm, encoding, is_told):
    as_text(path := tmp_path / "a.csv", {"TRTP": [b"1", arm.encode(encoding)]})
    assert bool(doubts(load(path))) == is_told


@pytest.mark.parametrize(
    ("text", "encoding", "is_refused", "is_told"),
    [("对照组", "gbk", True, False), ("A组", "gbk", False, True), ("Ørsø", "cp1252", False, False)],
)
def test_the_encoding_that_sas_declares_by_default(text, encoding, is_refused, is_told):
    raw = text.encode(encoding)
    verdict = Decoder(raw, None, "WINDOWS-1252").decode([raw]).verdict
    assert (bool(verdict.fault), bool(verdict.doubt)) == (is_refused, is_told)
