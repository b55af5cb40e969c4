# --- Each group's quantiles and event-free rates
# After a last time that is censored, R keeps the last value and SAS gives none.
unknown_at <- function(own, t, plan) {
  last <- own$time >= max(own$time) - slack(own)
  plan$beyond != "last-value" && t > max(own$time) + slack(own) && any(own$cause[last] != 1)
}
rate_at <- function(own, fit, t, column) {
  c(if (column == "std.err") 0 else 1, fit[[column]])[findInterval(t + slack(own), fit$time) + 1]
}
curves <- function(s, plan, methods) for (group in unique(s$group)) {
  own <- s[s$group == group, ]
  for (method in methods) for (level in plan$levels) {
    two_sided <- if (plan$sides == "two-sided") level else 2 * level - 1
    sided <- function(x, top) switch(plan$sides, lower = replace(x, 3, top), upper = replace(x, 2, 0), x)
    for (p in plan$quantiles) {
      found <- quantile_of(own$time, own$cause == 1, p, method, two_sided, plan)
      add(plan, group, "quantile", sided(found, Inf), method, p, level)
    }
    fit <- fit_curve(own$time, own$cause == 1, method, two_sided)
    for (t in plan$at) {
      found <- sapply(c("surv", "lower", "upper"), rate_at, own = own, fit = fit, t = t)
      if (!is.na(found[2])) found <- sided(found, 1)
      add(plan, group, "survival", if (unknown_at(own, t, plan)) NA else found, method, t, level)
    }
  }
}

rate_differences <- function(s, plan) each_pair(s, plan, function(pair, add) for (t in plan$at) {
  arms <- sapply(split(pair, pair$x), function(own) {
    fit <- fit_curve(own$time, own$cause == 1)
    rate <- if (unknown_at(own, t, plan)) NA else rate_at(own, fit, t, "surv")
    c(rate, if (rate %in% 0) 0 else rate * rate_at(own, fit, t, "std.err"))
  })
  for (level in plan$levels) {
    found <- normal(arms[1, 2] - arms[1, 1], sqrt(sum(arms[2, ]^2)), level)
    add("survival-difference", pmin(pmax(found, -1), 1), "wald", t, level)
  }
})

restricted_means <- function(s, plan) {
  horizon <- if (is.null(plan$horizon)) min(tapply(s$time, s$group, max)) else plan$horizon
  mean_of <- function(own) {
    if (unknown_at(own, horizon, plan)) return(c(NA, NA))
    if (horizon <= min(own$time)) return(c(horizon, 0))
    summary(survfit(Surv(time, cause == 1) ~ 1, own), rmean = horizon)$table[c("rmean", "se(rmean)")]
  }
  for (level in plan$levels) {
    for (group in unique(s$group)) {
      own <- mean_of(s[s$group == group, ])
      add(plan, group, "rmst", normal(own[1], own[2], level)[1:3], "rmst", horizon, level)
    }
    each_pair(s, plan, function(pair, add) {
      arms <- sapply(split(pair, pair$x), mean_of)
      found <- normal(arms[1, 2] - arms[1, 1], sqrt(sum(arms[2, ]^2)), level)
      add("rmst-difference", found, "rmst", horizon, level)
    })
  }
}
