"""Construction columns that several methods share."""

from reportgen.stats.method import Column

AT_RISK = Column("at_risk", "$r$", "number at risk", 0)
EVENTS = Column("events", "$d$", "number of events", 0)
SURVIVAL = Column("survival", "$Ŝ$", "Kaplan–Meier estimate", 4)
CUMULATIVE_HAZARD = Column("cumulative_hazard", "$Λ$", "Nelson–Aalen estimate, $Σ d/r$", 4)
GREENWOOD_SUM = Column("greenwood_sum", "$G$", "Greenwood sum, $Σ d/(r(r − d))$", 5)
LAST_EVENT_AT_RISK = Column("last_event_at_risk", "$r_e$", "number at risk at the last event", 0)
UNCLIPPED = (
    Column("unclipped_lower", "$L_0$", "lower limit before clipping", 4),
    Column("unclipped_upper", "$U_0$", "upper limit before clipping", 4),
)
# The one-sided P values of a test of S(t) = q, which rejects when either is below α / 2.
TAILS = (
    Column("lower_tail", "$P_L$", "one-sided $P$ value, small if $S(t)$ lies above $q$", 4),
    Column("upper_tail", "$P_U$", "the same, small if it lies below", 4),
)
TAIL_ERRORS = (
    Column("lower_error", "$e_L$", "Monte Carlo standard error of $P_L$", 4),
    Column("upper_error", "$e_U$", "Monte Carlo standard error of $P_U$", 4),
)
LIMIT_ERRORS = (
    Column("lower_error", "$e_L$", "Monte Carlo standard error of the lower limit", 5),
    Column("upper_error", "$e_U$", "Monte Carlo standard error of the upper limit", 5),
)
# Every method for S(t) ends in these two, which are taken from its `Limits`.
LOWER = Column("lower", "Lower", "lower limit for $S(t)$", 4)
UPPER = Column("upper", "Upper", "upper limit for $S(t)$", 4)

# What describes the curve, and not a method.
OF_THE_CURVE = (AT_RISK, EVENTS, SURVIVAL, CUMULATIVE_HAZARD, GREENWOOD_SUM, LAST_EVENT_AT_RISK)
# The keys of columns that often equal another column, with that column's key.
RESTATED = {
    "unclipped_lower": "lower",
    "unclipped_upper": "upper",
    "lower_quantile": "lower",
    "upper_quantile": "upper",
    "transformed": "survival",
}
