"""The covariates as numbers: their columns in a Cox model, their centre and their profiles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportgen.errors import InputError, did_you_mean
from reportgen.load.subjects import Subjects
from reportgen.stats.arrays import Bools, Floats

MOST_CATEGORIES = 200

Value = float | str


@dataclass(frozen=True)
class Covariate:
    name: str
    values: Floats  # of every subject; for a categorical covariate, positions in `categories`
    categories: tuple[str, ...]  # empty for a numeric one

    @property
    def terms(self) -> list[str]:
        """A coefficient for each category but the first; a lone category keeps one, to be found
        constant."""
        return [f"{self.name}={each}" for each in self.categories[1:]] or [self.name]

    def columns(self, values: Floats) -> Floats:
        if len(self.categories) < 2:
            return values[:, np.newaxis]
        return np.equal.outer(values, np.arange(1, len(self.categories))).astype(np.float64)

    def encode(self, value: Value) -> Floats:
        number = self.categories.index(value) if isinstance(value, str) else value
        return np.asarray(self.columns(np.array([number], dtype=np.float64))[0])


@dataclass(frozen=True)
class CovariateSet:
    covariates: tuple[Covariate, ...]
    complete: Bools  # the subjects with every covariate
    stated: dict[str, Value]  # the centres that the study gives
    centre: Floats
    usual: dict[str, Value]  # the value of a covariate that a profile leaves out
    profiles: dict[str, dict[str, Value]]  # by label, as `AGE=47,SEX=F`

    @property
    def terms(self) -> list[str]:
        return [term for each in self.covariates for term in each.terms]

    def matrix(self, rows: Bools) -> Floats:
        return np.hstack([each.columns(each.values[rows]) for each in self.covariates])

    def encode(self, profile: Mapping[str, Value]) -> Floats:
        return np.concatenate([each.encode(profile[each.name]) for each in self.covariates])


def value_text(value: Value) -> str:
    return value if isinstance(value, str) else f"{value + 0.0:.10g}"


def covariate_set(subjects: Subjects) -> CovariateSet | None:
    """None without covariates."""
    settings = subjects.analysis
    if not (settings.covariates or settings.centre or settings.given):
        return None
    frame = subjects.columns[list(dict.fromkeys(settings.covariates))]
    complete = np.asarray(frame.notna().all(axis=1))
    # If nobody has them all, the names and categories must still describe the empty cells.
    described = complete if complete.any() else np.ones_like(complete)
    covariates = tuple(covariate(str(name), frame[name], described) for name in frame)
    where = f"in analysis {settings.name!r}"
    stated = _read(settings.centre, covariates, f"`centre` {where}")
    given = [_read(profile, covariates, f"`given` {where}") for profile in settings.given]
    if not covariates:
        return None

    usual, centre = {}, []
    for each in covariates:
        values = each.values[described & ~np.isnan(each.values)]
        # An exact sum, so that the order of the rows cannot move the centre.
        mean = np.array([math.fsum(x) for x in each.columns(values).T]) / max(len(values), 1)
        typical: Value = float(mean[0])
        if each.categories:
            typical = each.categories[np.bincount(values.astype(np.intp)).argmax()]
        usual[each.name] = stated.get(each.name, typical)
        centre.append(each.encode(stated[each.name]) if each.name in stated else mean)
    profiles = {
        ",".join(f"{name}={value_text(value)}" for name, value in profile.items()): profile
        for profile in (usual | each for each in given or [{}])
    }
    return CovariateSet(covariates, complete, stated, np.concatenate(centre), usual, profiles)


def categories_of(column: "pd.Series[float]", rows: Bools) -> tuple[Floats, tuple[str, ...]]:
    """Each subject's position among the values that occur in `rows`, or NaN, and those values."""
    found = pd.Categorical(column)
    used = np.unique(found.codes[rows & (found.codes >= 0)])
    position = np.full(len(found.categories) + 1, np.nan)  # the last is for the code -1
    position[used] = np.arange(len(used))
    return position[found.codes], tuple(value_text(each) for each in found.categories[used])


def covariate(
    name: str, column: "pd.Series[float]", rows: Bools, key: str = "covariates"
) -> Covariate:
    """With the categories that occur in `rows`. `key` is the study key that names it."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return Covariate(name, np.asarray(column, dtype=np.float64), ())
    values, categories = categories_of(column, rows)
    if len(categories) > MOST_CATEGORIES:
        raise InputError(
            f"The covariate {name!r} has {len(categories):,} categories, such as "
            f"{categories[0]!r}, and a model takes at most {MOST_CATEGORIES}. Make the column "
            f"numeric, merge its categories, or remove it from `{key}`."
        )
    return Covariate(name, values, categories)


def _read(
    typed: Mapping[str, str], covariates: tuple[Covariate, ...], key: str
) -> dict[str, Value]:
    known = {each.name.casefold(): each for each in covariates} | {c.name: c for c in covariates}
    values = {}
    for name, text in typed.items():
        named = known.get(name) or known.get(name.casefold())
        if named is None:
            raise InputError(
                f"{key} names {name!r}, which is not one of its covariates."
                f"{did_you_mean(name, [each.name for each in covariates])} "
                "List the column in `covariates` (--covariate), or remove it."
            )
        values[named.name] = _value(named, text, key)
    return values


def _value(covariate: Covariate, text: str, key: str) -> Value:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not covariate.categories:
        if math.isfinite(number):
            return number
        raise InputError(f"{key} sets {covariate.name} to {text!r}. It is numeric: give a number.")
    for spelling in (text, value_text(number)):
        if spelling in covariate.categories:
            return spelling
    raise InputError(
        f"{key} sets {covariate.name} to {text!r}, which no subject with every covariate has. "
        f"Use one of {', '.join(map(repr, covariate.categories[:12]))}."
    )
