# --- Competing risks. cmprsk treats time 0 apart and ties only equal times, so it is given ranks.
ranks <- function(s) rank(aeqSurv(Surv(s$time, s$cause > 0))[, "time"], ties.method = "min")
incidence_at <- function(own, t, cause, plan) {
  last <- own$time >= max(own$time) - slack(own)
  beyond <- t > max(own$time) + slack(own) && any(own$cause[last] == 0)
  if (beyond && plan$beyond != "last-value") return(c(NA, NA))
  by_then <- own$time <= t + slack(own)
  if (!any(own$cause[by_then] == cause)) return(c(0, 0))
  found <- cmprsk::timepoints(cmprsk::cuminc(ranks(own), own$cause), max(ranks(own)[by_then]))
  c(found$est[paste(1, cause), 1], sqrt(found$var[paste(1, cause), 1]))
}
incidences <- function(s, plan) for (level in plan$levels) for (t in plan$at) {
  z <- qnorm(if (plan$sides == "two-sided") (1 + level) / 2 else level)
  for (group in unique(s$group)) for (cause in 1:2) {
    f <- incidence_at(s[s$group == group, ], t, cause, plan)
    # As in SAS, the limits are symmetric in log(-log F).
    found <- if (f[1] %in% 0) c(0, 0, 0) else f[1]^exp(c(0, -z, z) * f[2] / (f[1] * log(f[1])))
    if (isTRUE(f[1] > 1 - 1.5e-8)) found <- c(1, NA, NA)
    if (!is.na(found[2])) found <- switch(plan$sides, lower = replace(found, 3, 1), upper = replace(found, 2, 0), found)
    add(plan, group, c("incidence", "competing-incidence")[cause], found, "aalen-johansen", t, level)
  }
  each_pair(s, plan, function(pair, add) {
    arms <- sapply(split(pair, pair$x), incidence_at, t = t, cause = 1, plan = plan)
    found <- normal(arms[1, 2] - arms[1, 1], sqrt(sum(arms[2, ]^2)), level)
    add("incidence-difference", pmin(pmax(found, -1), 1), "aalen-johansen", t, level)
  })
}
