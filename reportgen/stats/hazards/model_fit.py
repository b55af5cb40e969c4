"""How well a Cox model fits, and the three tests that all its coefficients are 0."""

from math import log
from typing import NamedTuple

import numpy as np

from reportgen.stats.hazards.cox import CoxModel


class ModelFit(NamedTuple):
    freedom: int
    null_deviance: float  # −2 log L without the terms
    deviance: float
    aic: float
    sbc: float
    likelihood_ratio: float
    score: float
    wald: float


def model_fit(model: CoxModel, events: int) -> ModelFit:
    """Of one sample whose coefficients are all finite. SBC counts the events, as PHREG's does."""
    beta, deviance = model.fit.coefficients[0], -2 * float(model.fit.log_likelihood[0])
    null, score = model.at_null()
    standardised = np.linalg.solve(model.fit.root[0], beta)
    return ModelFit(
        freedom=len(beta),
        null_deviance=-2 * null,
        deviance=deviance,
        aic=deviance + 2 * len(beta),
        sbc=deviance + log(events) * len(beta),
        likelihood_ratio=max(-2 * null - deviance, 0),
        score=score,
        wald=float(standardised @ standardised),
    )
