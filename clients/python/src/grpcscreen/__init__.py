"""The few security constraints of a power grid that imply all the others.

>>> results = grpcscreen.screen("case118.m")  # doctest: +SKIP
"""

from ._checking import Checker, CheckResult, Enforcement
from ._client import Client, ServerInfo, check, load, reduce, screen
from ._constraints import Constraint, ConstraintSet, Matrix, Violation
from ._endpoint import Endpoint
from ._errors import (
    AuthenticationError,
    BackendUnavailableError,
    DeadlineError,
    GrpcScreenError,
    InvalidInputError,
    LimitExceededError,
    NotConvergedError,
    ProgramNotFoundError,
    ScreeningWarning,
    UnavailableError,
)
from ._options import Options
from ._progress import Progress
from ._quantities import Dispatch, Inequality, Quantity
from ._reduction import Reduction
from ._results import Outcome, PeriodResult, Results, Stage
from ._spreading import spread_periods, spread_scenarios
from ._study import Rating, Redispatch, Study

__all__ = [
    "AuthenticationError", "BackendUnavailableError", "CheckResult", "Checker", "Client", "Constraint", "ConstraintSet",
    "DeadlineError", "Dispatch", "Endpoint", "Enforcement", "GrpcScreenError", "Inequality", "InvalidInputError",
    "LimitExceededError", "Matrix", "NotConvergedError", "Options", "Outcome", "PeriodResult", "ProgramNotFoundError",
    "Progress", "Quantity", "Rating", "Redispatch", "Reduction", "Results", "ScreeningWarning", "ServerInfo", "Stage",
    "Study", "UnavailableError", "Violation", "check", "load", "reduce", "screen", "spread_periods", "spread_scenarios",
]
