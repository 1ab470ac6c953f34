"""Vector autoregressions, linear and with a threshold."""

from fiscalbook.var._generalised import (
    GeneralisedResponses,
    bootstrap_generalised_responses,
    generalised_responses,
)
from fiscalbook.var._linear import VAR, fit, lag_criteria
from fiscalbook.var._linearity import LinearityTest, linearity_test
from fiscalbook.var._threshold import ExplosiveRegimeWarning, ThresholdVAR, fit_threshold
from fiscalbook.var._unit_roots import unit_root_tests

__all__ = [
    "VAR",
    "ExplosiveRegimeWarning",
    "GeneralisedResponses",
    "LinearityTest",
    "ThresholdVAR",
    "bootstrap_generalised_responses",
    "fit",
    "fit_threshold",
    "generalised_responses",
    "lag_criteria",
    "linearity_test",
    "unit_root_tests",
]
