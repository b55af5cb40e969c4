# --- Hazard ratios within subgroups, and the likelihood-ratio test that they are equal
subgroups <- function(s, plan, columns) for (name in names(columns)) each_pair(s, plan, function(pair, add) {
  pair <- in_strata(pair, NULL)
  pair$level <- pair[[columns[[name]]]]
  for (value in unique(na.omit(s[[columns[[name]]]]))) {
    own <- pair[pair$level %in% value, ]
    fit <- if (both_have_events(own)) cox(own, plan)
    ratio_rows(add, effect(fit), "cox", plan, paste0(name, "=", value))
  }
  pair <- pair[!is.na(pair$level), ]
  fits <- lapply(c("x + factor(level)", "x * factor(level)"), cox, data = pair, plan = plan)
  freedom <- sum(tapply(pair$x, pair$level, function(x) all(0:1 %in% x))) - 1
  found <- NA
  if (both_have_events(pair) && freedom > 0) {
    statistic <- 2 * (fits[[2]]$loglik[2] - fits[[1]]$loglik[2])
    found <- c(statistic, NA, NA, pchisq(statistic, freedom, lower.tail = FALSE))
  }
  add("interaction", found, "cox", given = name)
})
