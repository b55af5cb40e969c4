"""Limits on products of counts, which each count's own limit would let run for days."""

from typing import Protocol

from reportgen.stats.method import Method
from reportgen.study.limits import Limit

# Each is about an hour of one core, by the slowest method that it applies to.
RESAMPLING = Limit(20_000_000_000, "Lower `resamples`, ask for fewer intervals, or leave it out")
DRAWING = Limit(500_000_000_000, "Lower `draws`, or use `beta-product-exact`")
MOST_SUBJECTS = 1_000_000  # in a simulated group
SIMULATED_ROWS = Limit(200_000, "Ask for fewer, or share the scenarios among several designs")
PROGRESSIVE_SUBJECTS = Limit(10_000, "Use a smaller size, or another kind of censoring")


class Replicates(Protocol):
    @property
    def resamples(self) -> int: ...

    @property
    def draws(self) -> int: ...


def check_random_method(
    name: str, method: Method, counts: Replicates, subjects: int, intervals: int
) -> None:
    """`name` starts the message. The same draws serve every interval, and resamples do not."""
    asks = f"{name} asks `{method.identifier}` for"
    if method.replicates == "resamples":
        work = counts.resamples * subjects * intervals
        factors = (
            f"{counts.resamples:,} resamples × {subjects:,} subjects × {intervals:,} estimates"
        )
        RESAMPLING.check(work, f"{asks} {factors} = {work:,}")
    elif method.replicates == "draws":
        work = counts.draws * subjects
        DRAWING.check(work, f"{asks} {counts.draws:,} draws × {subjects:,} subjects = {work:,}")
