"""Which one-sample methods an analysis computes, and why it leaves any out."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from reportgen.analysis.findings import entry_name
from reportgen.errors import InputError, did_you_mean
from reportgen.stats.families import TESTS
from reportgen.stats.life_table import LifeTable
from reportgen.stats.method import BandMethod, Inapplicable, Method, PointwiseMethod
from reportgen.stats.registry import INTERVAL_METHODS, ONE_SAMPLE, POINTWISE
from reportgen.study.model import USUAL_INTERVAL, Analysis
from reportgen.study.naming import setting
from reportgen.text.numbers import count

if TYPE_CHECKING:
    from reportgen.analysis.procedure import Procedure

# What Figure 1 of Fay et al. (2013) sets side by side, as far as five lines can be told apart.
_USUALLY_DRAWN = ("beta-product", "greenwood-log", "strawderman-wells")


@dataclass(frozen=True)
class Choice:
    """Identifiers of one-sample methods, in the registry's order."""

    primary: str
    survival_primary: str  # differs from `primary` when that gives no interval for S(t)
    computed: tuple[str, ...]
    drawn: tuple[str, ...]
    left_out: dict[str, str]  # with the reason


def choose(settings: Analysis, tables: list[LifeTable]) -> Choice:
    keys = {"primary": [settings.primary], "methods": settings.methods, "drawn": settings.drawn}
    for key, identifiers in keys.items():
        for identifier in filter(None, identifiers or ()):
            _check_identifier(identifier, setting(key))
    _check_procedures(settings)
    primary, survival_primary = _primaries(settings)
    if settings.competing_values:  # every one of these methods rests on the Kaplan-Meier curve
        return Choice(primary, survival_primary, (), (), {})
    asked = asked_methods(settings)

    computed, left_out = [], {}
    for method in INTERVAL_METHODS:
        wanted = settings.methods is None or method.identifier in asked
        if not wanted:
            continue
        if reason := _obstacle(method, settings, tables, method.identifier in asked):
            left_out[method.identifier] = reason
        else:
            computed.append(method.identifier)
    if primary in left_out:
        raise InputError(
            f"The primary method {primary!r} does not apply to analysis {settings.name!r}. "
            f"{left_out[primary]} Supply what it needs, or name another in `primary`."
        )
    drawn = _drawn(settings, survival_primary, computed)
    return Choice(primary, survival_primary, tuple(computed), drawn, left_out)


def asked_methods(settings: Analysis) -> set[str]:
    """Those that the study names, and the primary ones."""
    return {*_primaries(settings), *(settings.methods or ()), *(settings.drawn or ())}


def too_costly(method: Method, subjects: int) -> str | None:
    """Why a method is not in the default for a group of this size, if it is not."""
    if method.default_up_to is None or subjects <= method.default_up_to:
        return None
    return (
        f"Left out for its cost above {count(method.default_up_to)} subjects in a group; "
        "naming it in the study's methods computes it."
    )


def _check_identifier(identifier: str, named_by: str) -> None:
    from reportgen.analysis.registry import METHODS  # whose entries import this module

    known = [method.identifier for method in METHODS]
    if entry_name(identifier) not in known:
        raise InputError(
            f"There is no method {identifier!r}, named by {named_by}."
            f"{did_you_mean(identifier, known)} `reportgen methods` lists them all."
        )


def _check_procedures(settings: Analysis) -> None:
    """No name in `tests` or `methods` may go uncomputed in silence."""
    from reportgen.analysis.registry import PROCEDURES

    tests = [
        name
        for name, each in PROCEDURES.items()
        if (each.family == TESTS or each.asked_by == "tests") and not each.stratified
    ]
    for name in settings.tests:
        each = PROCEDURES.get(entry_name(name))
        if each and each.asked_by not in ("", "tests") and "equality" in each.estimands:
            _check_asked(each, name, "tests", settings)
        elif entry_name(name) not in tests:
            raise InputError(
                f"There is no test {name!r}, named by {setting('tests')}."
                f"{did_you_mean(name, tests)} The tests are {', '.join(tests)}; "
                f"{setting('strata')} adds their stratified forms."
            )
    for name in settings.methods or ():
        if each := PROCEDURES.get(entry_name(name)):
            _check_asked(each, name, "methods", settings)


def _check_asked(procedure: "Procedure", name: str, key: str, settings: Analysis) -> None:
    """Naming it under `key` does nothing if another key asks for it, and that one is not set."""
    if procedure.asked_by and len(settings.groups) > 1 and not procedure.applies(settings):
        raise InputError(
            f"{setting(key)} does not ask for {name!r}. Use {setting(procedure.asked_by)}"
            f"{' and ' + setting('strata') if procedure.stratified else ''}."
        )


def _gives_interval(identifier: str) -> bool:
    method = ONE_SAMPLE.get(identifier)
    return method is not None and not (isinstance(method, PointwiseMethod) and method.estimate_only)


def _primaries(settings: Analysis) -> tuple[str, str]:
    """For the quantiles, and for the rates."""
    usual = USUAL_INTERVAL[settings.convention]
    primary = usual if settings.competing_values else _primary(settings, usual)
    return primary, primary if primary in POINTWISE else usual


def _primary(settings: Analysis, usual: str) -> str:
    if settings.primary is None:
        listed = [each for each in settings.methods or () if _gives_interval(each)]
        return usual if usual in listed or not listed else listed[0]
    if not _gives_interval(settings.primary):
        raise InputError(
            f"{settings.primary!r} gives no interval for one group's quantile, so it cannot be "
            f"`primary` in analysis {settings.name!r}. Name one that does, such as {usual!r}."
        )
    return settings.primary


def _obstacle(
    method: Method, settings: Analysis, tables: list[LifeTable], asked: bool
) -> str | None:
    if isinstance(method, BandMethod) and settings.sides != "two-sided":
        return Inapplicable(
            "A simultaneous band is two-sided, and this analysis asks for one-sided limits."
        )
    if isinstance(method, PointwiseMethod):
        for reason in filter(None, map(method.obstacle, tables)):
            return reason
    return None if asked else too_costly(method, max(table.subjects for table in tables))


def _drawn(settings: Analysis, primary: str, computed: list[str]) -> tuple[str, ...]:
    for identifier in settings.drawn or ():
        if identifier not in POINTWISE or not _gives_interval(identifier):
            raise InputError(
                f"{identifier!r} has no pointwise limits to draw. Remove it from `drawn` in "
                f"analysis {settings.name!r}."
            )
    wanted = (primary, *_USUALLY_DRAWN) if settings.drawn is None else settings.drawn
    return tuple(each for each in dict.fromkeys(wanted) if each in computed)
