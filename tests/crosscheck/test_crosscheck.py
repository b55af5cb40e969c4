"""`reportgen crosscheck`: R reads the same files, and agrees unless something is wrong."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import reportgen
from reportgen.analysis.hazards import cox
from reportgen.cli import main
from reportgen.crosscheck.r_source import literal
from reportgen.shipped import DATA
from reportgen.study.read import open_source
from reportgen.validate.crosscheck import crosscheck
from tests.support import needs_r, run_command, run_r

IN_R = ["greenwood-log-log", "greenwood-log", "greenwood-linear", "greenwood-logit"]
IN_R += ["greenwood-arcsine", "greenwood-log-modified", "nelson-aalen"]
LEUKEMIA = DATA / "leukemia" / "study.toml"
INPUTS = Path(__file__).parents[1] / "load" / "inputs"
AWKWARD = ['=a"b\\n', "');stop('x') #", "é 日本 😀", "`x`, $1 %s"]


def agreeing(source, out, **options):
    found = crosscheck(open_source(source, {"methods": IN_R} | options), out)
    assert found.differences.empty, found.differences.to_string()
    return found


def synthetic(seed, size):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "USUBJID": [f"S{n}" for n in range(size)],
            "AVAL": rng.integers(0, 12, size),
            "CNSR": rng.choice([0, 0, 1, 2], size),
            "TRTP": rng.permutation(np.resize(["A", "B", "C"][: 2 + seed % 2], size)),
            "SITE": rng.choice(["x", "y", ""], size, p=[0.45, 0.45, 0.1]),
            "AGE": rng.integers(40, 80, size),
        }
    )


@needs_r
@pytest.mark.parametrize("study", sorted(DATA.glob("*/study.toml")), ids=lambda p: p.parent.name)
def test_every_example(study, tmp_path):
    found = agreeing(study, tmp_path, methods=IN_R[:2])
    assert found.agreeing > 50 and not found.why_exported


@needs_r
@pytest.mark.parametrize("name", ["adtte.xpt", "adtte.json"])
def test_the_cdisc_pilot(name, external, tmp_path):
    options = {"adsl": "adsl.xpt", "where": {"EFFFL": ["Y"]}, "strata": ["AGEGR1"], "unit": "weeks"}
    found = agreeing(external / "cdisc-pilot" / name, tmp_path, subgroups=["SEX"], **options)
    assert bool(found.why_exported) == name.endswith("json")


@needs_r
def test_small_tied_samples_under_each_convention_and_option(tmp_path):
    cases = [
        'convention = "r"',
        'sides = "lower"\nlevels = [0.9, 0.95]\nalternative = "better"\nmargin = 1.3',
        'ties = "discrete"\ntests = ["fleming-harrington(1,0)"]',
        "competing_values = [2]",
        'unit = "weeks"\ndata_unit = "days"\nround_time = 1',
        "",
    ]
    study = '[data]\nfile = "data.csv"\n[defaults]\nat = [0, 1, 5, 11, 30]\nstrata = "SITE"\n'
    frames = []
    for seed in range(18):
        frames.append(synthetic(seed, (6, 14, 40)[seed // 6]).assign(PARAMCD=f"P{seed}"))
        study += f'[[analysis]]\nwhere = {{ PARAMCD = "P{seed}" }}\n{cases[seed % 6]}\n'
        study += 'subgroups = "SITE"\nadjust = "AGE"\n' * (seed >= 12)
    pd.concat(frames).to_csv(tmp_path / "data.csv", index=False)
    (tmp_path / "study.toml").write_text(study)
    assert agreeing(tmp_path / "study.toml", tmp_path).agreeing > 5000


@needs_r
def test_weighted_tests_profile_limits_and_covariates(tmp_path):
    cases = [
        'tests = ["wilcoxon", "tarone-ware", "peto-peto", "modified-peto-peto", '
        '"fleming-harrington(0.5,1)"]\nalternative = "worse"',
        'hazard_limits = "profile"\nadjust = ["AGE", "RACE"]\nmargin = 1.2',
        'competing_values = [2]\nadjust = ["AGE", "RACE"]',
    ]
    study = '[data]\nfile = "data.csv"\n[defaults]\nat = [5]\n'
    frames = []
    for seed, size in enumerate([9, 9, 9, 45, 44, 45]):
        race = np.resize(["w", "b", "w", "a", "b"], size)
        frames.append(synthetic(seed, size).assign(PARAMCD=f"P{seed}", RACE=race))
        study += f'[[analysis]]\nwhere = {{ PARAMCD = "P{seed}" }}\n{cases[seed % 3]}\n'
        study += 'strata = "SITE"\n' * (seed in (0, 3, 4))
    pd.concat(frames).to_csv(tmp_path / "data.csv", index=False)
    (tmp_path / "study.toml").write_text(study)
    found = agreeing(tmp_path / "study.toml", tmp_path, methods=IN_R[:1])
    assert found.unchecked_methods == ["melded"]


@needs_r
def test_r_follows_the_readers_through_an_awkward_text_file(tmp_path):
    frame = synthetic(0, 30).assign(
        REGION=np.resize(["NA", "EU", "EU"], 30),
        WEIGHT=["NA", *range(50, 79)],
        DOSE=np.resize(["1.0", "2.0", "2.0", "-99.0", "1.0"], 30),
        FLAG=np.resize(["a", "A", ".", "a", "a"], 30),
        DIED=np.resize([True, True, False], 30),
    )
    first = pd.Timestamp("2020-01-05") + pd.to_timedelta(frame["AGE"], "D")
    last = first + pd.to_timedelta(frame["AVAL"] * 9, "D")
    frame = frame.assign(S=first.dt.strftime("%b %d, %Y"), E=last.dt.strftime("%d%b%Y:09:30:00"))
    both = pd.concat([frame.assign(PARAMCD="OS"), frame[:20].assign(PARAMCD="PFS")])
    both.to_csv(tmp_path / "data.csv.gz", index=False)
    (tmp_path / "study.toml").write_text(
        '[data]\nfile = "data.csv.gz"\n'
        '[[analysis]]\nname = "a"\nstrata = "REGION"\nadjust = "WEIGHT"\nsubgroups = "DOSE"\n'
        '[[analysis]]\nname = "b"\nstart = "S"\nend = "E"\nevent = "DIED"\nevent_values = 1\n'
        'similar_labels = "keep"\nwhere = { flag = ["a", ""], PARAMCD = "OS" }\n'
    )
    assert not agreeing(tmp_path / "study.toml", tmp_path, methods=IN_R[:1]).why_exported


@needs_r
@pytest.mark.parametrize("name", ["r-integer64", "r-spss-user-missing", "sas-datetime-format"])
def test_r_reads_what_other_programs_write(name, tmp_path):
    assert not agreeing(INPUTS / name / "study.toml", tmp_path, methods=IN_R[:1]).why_exported


def as_rds(frame, path):
    frame.to_csv(path.with_suffix(".csv"), index=False)
    script = path.with_suffix(".R")
    script.write_text(
        f"d <- read.csv({literal(str(path.with_suffix('.csv')))}, stringsAsFactors = TRUE)\n"
        f"d$AVAL <- as.difftime(d$AVAL * 24, units = 'hours'); saveRDS(d, {literal(str(path))})"
    )
    run_r(script)


def as_european_text(frame, path):
    dated = frame.assign(AVAL=frame["AVAL"] + 0.5, TRTP=frame["TRTP"] + "é")
    text = dated.to_csv(index=False, sep=";", decimal=",")
    path.write_bytes(f"A title\n\n{text}Total;;;;;\n".encode("cp1252"))


@needs_r
@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("data.rds", as_rds),
        ("data.txt", as_european_text),
        ("data.xpt", lambda frame, path: pyreadstat.write_xport(frame, path)),
        ("data.dta", lambda frame, path: pyreadstat.write_dta(frame, path)),
        ("days.csv", lambda f, path: f.assign(AVAL=f["AVAL"].map("{} days".format)).to_csv(path)),
        ("data.xlsx", lambda frame, path: frame.to_excel(path, index=False)),
    ],
)
def test_r_reads_the_original_file_or_says_that_it_does_not(name, write, tmp_path):
    write(synthetic(1, 30), tmp_path / name)
    found = agreeing(tmp_path / name, tmp_path, methods=IN_R[:1], strata=["SITE"], unit="days")
    program = (tmp_path / "crosscheck" / "program.R").read_text()
    assert (f'"../{name}"' in program) != ("but not the reading" in program)
    assert bool(found.why_exported) == (name in ("days.csv", "data.xlsx"))


@needs_r
def test_dates_counts_and_missing_rows(tmp_path):
    (tmp_path / "data.csv").write_text(
        "from,to,state,n,arm\n01/02/2024,25/02/2024,Dead,2,1\n01/02/2024,03/03/2024,alive,1,1\n"
        "13/01/2024,05/02/2024,dead,3,2\n13/01/2024,,dead,1,2\n14/01/2024,06/04/2024,dead,1,2\n"
    )
    options = {"start": "from", "end": "to", "plus_one": True, "event": "state", "count": "n"}
    options |= {"group": "arm", "group_labels": {"1": "One", "2": "Two"}, "exclude_missing": True}
    agreeing(tmp_path / "data.csv", tmp_path, **options)


@needs_r
def test_users_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    frame = synthetic(0, 40).assign(TRTP=AWKWARD * 10).rename(columns={"SITE": AWKWARD[1]})
    frame.to_csv(tmp_path / f"{AWKWARD[1]}.csv", index=False)
    options = {"name": AWKWARD[2] + AWKWARD[0], "subgroups": [AWKWARD[1]], "methods": IN_R[:1]}
    agreeing(tmp_path / f"{AWKWARD[1]}.csv", tmp_path, where={"TRTP": AWKWARD}, **options)
    assert (tmp_path / "crosscheck" / "program.R").read_bytes().isascii()
    assert ',"=' not in (tmp_path / "crosscheck" / "results.csv").read_text(encoding="utf-8")


def exit_status(monkeypatch, out):
    call = ["reportgen", "crosscheck", str(LEUKEMIA), "--out", str(out), "--method", IN_R[0]]
    monkeypatch.setattr(sys, "argv", call)
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr("gc.set_threshold", lambda *_: None)
    with pytest.raises(SystemExit) as ended:
        main()
    return ended.value.code


@needs_r
def test_it_catches_a_planted_misreading(tmp_path, monkeypatch, capsys):
    assert exit_status(monkeypatch, tmp_path) == 0
    assemble = sys.modules["reportgen.load.assemble"]
    honest, right = (tmp_path / "crosscheck" / "program.R").read_bytes(), assemble.read_groups
    monkeypatch.setattr(assemble, "read_groups", lambda *given: 1 - right(*given))
    assert exit_status(monkeypatch, tmp_path) == 1
    assert "hazard-ratio" in capsys.readouterr().out
    # The program holds nothing that came of the misreading.
    assert (tmp_path / "crosscheck" / "program.R").read_bytes() == honest


@needs_r
def test_it_catches_a_planted_miscalculation(tmp_path, monkeypatch):
    right = cox.fit_groups
    monkeypatch.setattr(cox, "fit_groups", lambda counts, ties: right(counts, "efron"))
    found = crosscheck(open_source(LEUKEMIA, {"methods": IN_R[:1]}), tmp_path)
    assert set(found.differences["estimand"]) == {"hazard-ratio", "proportional-hazards"}


def test_without_r_the_program_is_still_written(tmp_path):
    bare = os.environ | {"PATH": str(tmp_path)}
    done = run_command("crosscheck", LEUKEMIA, "--out", tmp_path, env=bare)
    assert done.returncode == 2 and "no Rscript" in done.stderr
    assert "survdiff(" in (tmp_path / "crosscheck" / "program.R").read_text()


@needs_r
def test_the_archive_s_program_runs_where_it_lies(tmp_path):
    shutil.copytree(LEUKEMIA.parent, tmp_path / "study")
    study, out = tmp_path / "study" / "study.toml", tmp_path / "out"
    reportgen.build(study, out, methods=IN_R[:1], sections=[])
    agreeing(study, out)
    assert run_command("verify", out).returncode == 0
    assert run_command("archive", study, "--out", out).returncode == 0
    with zipfile.ZipFile(out / "archive.zip") as archive:
        archive.extractall(tmp_path)
    assert run_command("verify", tmp_path / "archive").returncode == 0
    folder = Path(tmp_path, "archive", "data", "crosscheck")
    subprocess.run(["Rscript", "program.R"], cwd=folder, check=True)
    assert run_command("diff", out, folder / "results.csv", "--common").returncode == 0
