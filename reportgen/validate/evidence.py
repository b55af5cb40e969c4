"""What the checks add up to for each method of the registry."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.registry import METHODS
from reportgen.stats.method import Method, PointwiseMethod
from reportgen.validate.checks import FAILED, Check
from reportgen.validate.sources import SECOND_PROGRAM, SOURCES

# These come from a curve or a model that several methods share, and say nothing of an interval.
_SHARED = ("estimate", "coefficient", "standard_error")


@dataclass(frozen=True)
class Evidence:
    method: Method
    checks: list[Check]

    @property
    def ran(self) -> Counter[str]:
        """The number of checks that ran, by kind of source."""
        return Counter(SOURCES[each.source].kind for each in self.checks if not each.not_run)

    @property
    def failed(self) -> bool:
        return any(each.verdict == FAILED for each in self.checks)

    @property
    def has_outside_check(self) -> bool:
        """Whether one ran on what is the method's own: its limits, if it gives any."""
        estimates = isinstance(self.method, PointwiseMethod) and self.method.estimate_only
        return any(
            not each.not_run
            and SOURCES[each.source].kind != SECOND_PROGRAM
            and (estimates or each.quantity not in _SHARED)
            for each in self.checks
        )


def evidence(checks: Sequence[Check], methods: Sequence[Method] = METHODS) -> list[Evidence]:
    # By identity, because two methods are both called `bootstrap`.
    return [Evidence(one, [each for each in checks if each.method is one]) for one in methods]
