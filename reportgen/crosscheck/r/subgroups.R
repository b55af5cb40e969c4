# --- Hazard ratios within subgroups, and the likelihood-ratio test that they are equal
subgroups <- function(s, plan, columns) for (name in names(columns)) each_pair(s, plan, function(pair, add) {
  pair <- in_strata(pair, NULL)
  pair$level <- as.character(pair[[columns[[name]]]])
  for (value in unique(na.omit(as.character(s[[columns[[name]]]])))) {
    own <- pair[pair$level %in% value, ]
    fit <- if (both_have_events(own)) cox(own, plan)
    ratio_rows(add, wald(effect(fit)), "cox", plan, paste0(name, "=", value))
  }
  pair <- pair[!is.na(pair$level), ]
  models <- c("x + factor(level)", "x * factor(level)")
  fits <- lapply(models, cox, data = pair, plan = plan)
  # The coefficients on which the data have any information
  counted <- function(terms) {
    start <- cox(pair, plan, terms, coxph.control(iter.max = 0))
    if (is.null(start)) 0 else sum(diag(start$var) > 0)
  }
  freedom <- counted(models[2]) - counted(models[1])
  found <- NA
  if (both_have_events(pair) && freedom > 0) {
    statistic <- chi_square(fits[[2]]$loglik[2] - fits[[1]]$loglik[2])
    found <- c(statistic, NA, NA, pchisq(statistic, freedom, lower.tail = FALSE))
  }
  add("interaction", found, "cox", given = name)
})
