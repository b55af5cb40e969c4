"""The data on which reference values were computed, each with its study settings."""

from pathlib import Path
from typing import Any, NamedTuple

from reportgen.analysis.prepared import Prepared, prepare
from reportgen.errors import InputError
from reportgen.load import load_study
from reportgen.shipped import DATA
from reportgen.study.read import open_source


class Example(NamedTuple):
    title: str
    file: str  # under the shipped data, or else under the user's folder
    settings: dict[str, Any]
    shipped: bool = True

    def absence(self, folder: Path | None) -> str:
        """Why the example cannot run, if it cannot."""
        if self.shipped or (folder and (folder / self.file).is_file()):
            return ""
        return f"needs {self.file}"

    def trial(self, folder: Path | None, **settings: Any) -> Prepared:
        """Read and prepared just as `reportgen analyze` does it."""
        root = DATA if self.shipped or folder is None else folder
        source = open_source(root / self.file, self.settings | settings)
        (subjects,) = load_study(source)
        return prepare(subjects, source.study.seed)

    def changed(self, remark: str, **settings: Any) -> "Example":
        return self._replace(title=f"{self.title}, {remark}", settings=self.settings | settings)


def _small(sample: str, title: str, **settings: Any) -> Example:
    columns = {"time": "time", "event": "event", "where": {"sample": sample}}
    return Example(title, "published/small-samples.csv", columns | settings)


def _external(title: str, file: str, **settings: Any) -> Example:
    return Example(title, file, settings, shipped=False)


_LEUKEMIA = Example(
    "Leukemia",
    "leukemia/leukemia.csv",
    {"time": "weeks", "event": "relapse", "group": "treatment", "reference": "Placebo"},
)
_LUNG = Example("Veterans", "veterans/veterans.csv", {"time": "days", "event": "died"})
_VETERANS = _LUNG._replace(
    settings=_LUNG.settings
    | {"group": "treatment", "reference": "Standard", "strata": ["cell_type"]}
    | {"covariates": ["karnofsky"], "centre": {"karnofsky": 60}, "horizon": 365, "bandwidth": 30}
)
_WILMS = Example("Wilms tumour", "nwtco/nwtco.csv", {"time": "days", "event": "relapse"})
_FLAT_END = _small("flat-end", "A curve that ends on one half")

EXAMPLES = {
    "leukemia": _LEUKEMIA._replace(settings=_LEUKEMIA.settings | {"bandwidth": 4}),
    "leukemia-r": _LEUKEMIA.changed("R's convention", convention="r"),
    "veterans": _VETERANS,
    "veterans-r": _VETERANS.changed("R's convention", convention="r"),
    "veterans-event-times": _VETERANS.changed("search over event times", search="event-times"),
    "cell-types": _LUNG.changed(
        "by cell type", group="cell_type", reference="squamous", strata=["treatment"]
    ),
    "colon": Example(
        "Colon cancer, recurrence",
        "colon/adtte.csv",
        {"where": {"PARAMCD": "TTR"}, "group": "TRT01P", "reference": "Observation"}
        | {"adsl": str(DATA / "colon" / "adsl.csv")},
    ),
    "nwtco": _WILMS,
    "histology": _WILMS.changed(
        "by histology", group="histology", reference="Favourable", strata=["stage"], horizon=3650
    ),
    "four": _small("four", "Events at 1 to 4"),
    "ten": _small("ten", "Events at 1 to 10"),
    "twenty-four": _small("twenty-four", "Events at 1 to 24", bandwidth=4),
    "thirty-four": _small("thirty-four", "Events at 1 to 34"),
    "flat-end": _FLAT_END,
    "flat-end-r": _FLAT_END.changed("R's convention", convention="r"),
    "last-event": _small("last-event", "A curve that falls from one half to 0"),
    "near-tie": _small("near-tie", "Times that differ by round-off"),
    "time-zero": _small("time-zero", "An event at time 0"),
    "no-events": _small("no-events", "No events"),
    "follow-up": _small("follow-up", "Early events and late censoring"),
    "staggered": _small("staggered", "Staggered entry", potential="potential"),
    "uncensored": _small(
        "uncensored", "No censoring", group="group", reference="A", resamples=20_000
    ),
    "sclerosis": _external("Sclerosis", "sclerosis.csv", time="year", event="status"),
    "hiv": _external(
        "HIV",
        "hmohiv.csv",
        start="StartDate",
        end="EndDate",
        date_order="month-first",
        unit="months",
        round_time=0,
        event="Censor",
        event_values=[1],
        group="Drug",
        reference=0,
        covariates=["Age"],
        centre={"Age": 35},
        search="reference-event-times",
    ),
    "whas500": _external(
        "Worcester heart attack study",
        "whas500.sas7bdat",
        time="LENFOL",
        data_unit="days",
        unit="years",
        round_time=2,
        event="FSTAT",
        group="AFB",
        reference=1,
    ),
    "whas500-days": _external(
        "Worcester heart attack study, in days",
        "whas500.sas7bdat",
        time="LENFOL",
        event="FSTAT",
        group="AFB",
        reference=1,
    ),
    "bmt": _external(
        "Bone marrow transplants", "bmt.csv", time="T", event="Status", group="Group", reference=1
    ),
    **{
        f"cdisc-{kind}": _external(
            f"CDISC pilot, from .{kind}", f"cdisc-pilot/adtte.{kind}", reference="Placebo"
        )
        for kind in ("xpt", "json", "ndjson", "dsjc")
    },
    "psi": _external("PSI's synthetic trial", "psi-adtte.csv", reference="tablemab x 52 weeks"),
}

EXTERNAL_FILES = tuple(dict.fromkeys(e.file for e in EXAMPLES.values() if not e.shipped))


def check_folder(folder: Path) -> None:
    """A mistyped folder must not pass for a run in which those examples were left out."""
    if not any((folder / name).is_file() for name in EXTERNAL_FILES):
        raise InputError(
            f"{folder} is not a folder with any of the example files ({', '.join(EXTERNAL_FILES)})."
            " Correct --data or REPORTGEN_EXTERNAL_DATA, or give neither to leave those out."
        )
