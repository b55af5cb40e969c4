"""The synthetic sample and study that several benchmarks share."""

from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd

from reportgen.stats.arrays import Bools, Floats


def synthetic_trial(subjects: int) -> tuple[Floats, Bools]:
    """Exponential lifetimes, about a third of them censored, with no ties."""
    generator = np.random.default_rng(1)
    life, end = generator.exponential(size=subjects), generator.uniform(0, 3, subjects)
    return np.minimum(life, end), life <= end


ENDPOINTS = {
    # The code, the title, and the control arm's median in months.
    "OS": ("Overall survival", 24),
    "PFS": ("Progression-free survival", 9),
    "EFS": ("Event-free survival", 12),
    "TTF": ("Time to treatment failure", 7),
    "TTNT": ("Time to next treatment", 15),
    "TTD": ("Time to deterioration", 18),
}
POPULATIONS = {"itt": ("Intent-to-treat", "ITTFL"), "pp": ("Per-protocol", "PPROTFL")}
_SETTINGS = """\
unit = "months"
group = "TRTP"
reference = "Placebo"
at = [6, 12, 24]
strata = ["REGION", "ECOG"]
subgroups = ["SEX", "AGEGR1", "REGION"]
"""


def synthetic_study(folder: Path, endpoints: int = 6, subjects: int = 800, more: str = "") -> Path:
    """Write an ADTTE and a study of each endpoint in two populations, and give the study's path.

    Each analysis is typed out, so that release 1.0.0 reads it too. `more` is added to the file.
    """
    folder.mkdir(parents=True, exist_ok=True)
    adtte = synthetic_adtte(endpoints, subjects)
    adtte.to_csv(folder / "adtte.csv", index=False)
    tables = ['[report]\ntitle = "A synthetic study"\nprotocol = "SYN-301"\nstatus = "draft"\n']
    tables.append('[data]\nfile = "adtte.csv"\n')
    for code, title in adtte[["PARAMCD", "PARAM"]].drop_duplicates().itertuples(index=False):
        tables += [
            f'[[analysis]]\nname = "{code.lower()}-{name}"\n'
            f'title = "{title.removesuffix(" (days)")}, {words.lower()}"\n'
            f'where = {{ PARAMCD = "{code}", {flag} = "Y" }}\n{_SETTINGS}'
            for name, (words, flag) in POPULATIONS.items()
        ]
    (folder / "study.toml").write_text("\n".join([*tables, more]), encoding="utf-8")
    return folder / "study.toml"


def synthetic_adtte(endpoints: int, subjects: int) -> pd.DataFrame:
    """Weibull times in whole days, a hazard ratio of 0.75, and 24 to 48 months of follow-up."""
    generator = np.random.default_rng(1)
    adsl = pd.DataFrame(
        {
            "USUBJID": [f"SYN-301-{number:04}" for number in range(1, subjects + 1)],
            "TRTP": generator.permutation(np.resize(["Placebo", "Active"], subjects)),
            "ITTFL": "Y",
            "PPROTFL": generator.choice(["Y", "N"], subjects, p=[0.9, 0.1]),
            "REGION": generator.choice(["Americas", "Asia", "Europe"], subjects),
            "ECOG": generator.choice(["0", "1"], subjects),
            "SEX": generator.choice(["F", "M"], subjects),
            "AGEGR1": generator.choice(["<65", ">=65"], subjects),
        }
    )
    end = np.minimum(generator.uniform(24, 48, subjects), generator.exponential(150, subjects))
    hazard = np.where(adsl["TRTP"] == "Active", 0.75, 1) * np.where(adsl["ECOG"] == "1", 1.2, 0.85)
    parts = []
    for number, (code, (title, median)) in zip(range(endpoints), cycle(ENDPOINTS.items())):
        again = str(number // len(ENDPOINTS) + 1) if number >= len(ENDPOINTS) else ""
        life = median * (generator.exponential(size=subjects) / hazard / np.log(2)) ** (1 / 1.1)
        days = np.ceil(np.minimum(life, end) * 365.25 / 12).astype(int)
        name = f"{title} {again}".strip() + " (days)"
        parts.append(
            adsl.assign(PARAMCD=code + again, PARAM=name, AVAL=days, CNSR=1 * (life > end))
        )
    return pd.concat(parts, ignore_index=True)


def synthetic_cohort(subjects: int, covariates: int, seed: int) -> tuple[Floats, Bools, Floats]:
    """Times in days, events, and normal covariates with proportional hazards."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(subjects, covariates))
    life = rng.exponential(365, subjects) * np.exp(-x @ np.linspace(-0.4, 0.6, covariates))
    limit = rng.uniform(0, 1500, subjects)
    return np.minimum(life, limit), life <= limit, x
