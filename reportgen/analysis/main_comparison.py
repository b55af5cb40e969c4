"""The hazard ratio and the test that are quoted where there is room for only one of each."""

from collections.abc import Sequence
from typing import NamedTuple

from reportgen.analysis.hazards import cox, log_rank
from reportgen.analysis.incidence import comparisons
from reportgen.analysis.procedure import Procedure, has_competing
from reportgen.study.model import Analysis


class Quoted(NamedTuple):
    method: str
    words: str  # in a sentence
    heading: str
    limits: str = ""  # in words, if they are not the usual ones


def main_ratio(settings: Analysis) -> Quoted:
    """Never an adjusted one."""
    if has_competing(settings):
        twins = comparisons.FINE_GRAY, comparisons.FINE_GRAY_STRATIFIED
        return Quoted(_in_force(twins, settings), "Fine–Gray", "Fine–Gray ratio")
    if cox.by_profile(settings):
        method = _in_force((cox.COX_PROFILE, cox.COX_PROFILE_STRATIFIED), settings)
        return Quoted(method, "Cox", "Hazard ratio", " with profile-likelihood limits")
    return Quoted(_in_force((cox.COX, cox.COX_STRATIFIED), settings), "Cox", "Hazard ratio")


def main_test(settings: Analysis) -> Quoted:
    if has_competing(settings):
        twins = comparisons.GRAY, comparisons.GRAY_STRATIFIED
        return Quoted(_in_force(twins, settings), "Gray test", "Gray test")
    return Quoted(_in_force(log_rank.PROCEDURES, settings), "log-rank test", "Log-rank")


def _in_force(twins: Sequence[Procedure], settings: Analysis) -> str:
    """The stratified one if the analysis has strata."""
    return next(each.identifier for each in twins if each.stratified == bool(settings.strata))
