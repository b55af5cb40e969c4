# --- Counts. `cause` is 1 for the event, 2 for a competing event and 0 if censored.
counts <- function(s, plan) for (group in unique(s$group)) {
  own <- s[s$group == group, ]
  share <- function(estimand, marked, given = "") {
    add(plan, group, estimand, sum(marked), given = given)
    add(plan, group, paste0(estimand, "-percent"), 100 * mean(marked), given = given)
  }
  kinds <- function(estimand, column, cause) if (column %in% names(s)) {
    named <- function(x) ifelse(is.na(x), "Not described", x)
    for (kind in unique(named(s[s$cause == cause, column]))) {
      share(estimand, own$cause == cause & named(own[[column]]) == kind, kind)
    }
  }
  add(plan, group, "subjects", nrow(own))
  add(plan, group, "range", c(NA, range(own$time)))
  for (t in plan$at) add(plan, group, "at-risk", sum(own$time >= t - slack(own)), at = t)
  share("events", own$cause == 1)
  share("censored", own$cause == 0)
  if (plan$competing) share("competing-events", own$cause == 2)
  kinds("event-kind", "description", 1)
  kinds("competing-kind", "description", 2)
  kinds("censoring-reason", "reason", 0)
}
