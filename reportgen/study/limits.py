"""The most that each key of a study or design file may hold or ask for: well above real use.

A key that is a list or a table is limited in its entries, and a whole number in its value.
"""

from collections.abc import Iterator, Mapping, Sized
from dataclasses import dataclass

from reportgen.errors import InputError

_SPLIT = "Share them among several study files"
_FEWER = "Keep those that the plan names"


@dataclass(frozen=True)
class Limit:
    most: int
    cure: str

    def check(self, amount: int, subject: str) -> None:
        """`subject` says what there is too much of, as `The study has 1,200 analyses`."""
        if amount > self.most:
            raise InputError(f"{subject}, and the limit is {self.most:,}. {self.cure}.")


KEY_LIMITS = {
    "at": Limit(2000, f"{_FEWER}; a build stores the whole curve anyway"),
    "at_survival": Limit(2000, "Simulate fewer times"),
    "quantiles": Limit(200, _FEWER),
    "levels": Limit(20, _FEWER),
    "given": Limit(200, _FEWER),
    **dict.fromkeys(("covariates", "adjust", "strata", "subgroups"), Limit(100, _FEWER)),
    "resamples": Limit(1_000_000, "10,000 are enough for a 95% interval"),
    "draws": Limit(10_000_000, "`beta-product-exact` gives the same limits without drawing"),
    "coverage_replicates": Limit(1_000_000, "10,000 give a coverage to 0.2 percentage points"),
    "header_row": Limit(1_000_000, "Give the number of the row that holds the column names"),
    "last_row": Limit(10_000_000, "Give the number of the last row that holds a subject"),
    "analysis": Limit(1000, _SPLIT),
    "population": Limit(100, _SPLIT),
    "output": Limit(2000, _SPLIT),
    "scenario": Limit(1000, "Share them among several design files"),
    "sizes": Limit(1000, "Simulate fewer sizes"),
    "removals": Limit(10_000, "Use `share`, or a smaller trial"),
    **dict.fromkeys(
        ("replicates", "length_replicates"),
        Limit(100_000_000, "A million give a coverage to 0.02 percentage points"),
    ),
}
OTHER_LISTS = Limit(1000, "Shorten it")
# The values of one column in `where`, which may be the identifiers of subjects.
INNER_LISTS = Limit(1_000_000, "Flag those rows in a column of the data, and filter on that")
WORKERS = Limit(1024, "Give at most one for each core")
ANALYSES = Limit(1000, _SPLIT)
OUTPUTS = Limit(10_000, _SPLIT)


def check_entries(key: str, value: object) -> None:
    """Before a list is read, so that a huge one is refused at once."""
    for limit, entries in _lists(key, value):
        limit.check(len(entries), f"it has {len(entries):,} entries")


def check_number(key: str, value: object) -> None:
    if key in KEY_LIMITS and isinstance(value, int):
        KEY_LIMITS[key].check(value, f"it is {value:,}")


def _lists(key: str, value: object) -> Iterator[tuple[Limit, Sized]]:
    if isinstance(value, Sized) and _is_list(value):
        yield KEY_LIMITS.get(key, OTHER_LISTS), value
    if isinstance(value, Mapping):
        yield from ((INNER_LISTS, each) for each in value.values() if _is_list(each))


def _is_list(value: object) -> bool:
    """A NumPy scalar array has a `__len__` that fails."""
    return isinstance(value, Sized) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
