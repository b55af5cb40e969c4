# --- Cox models. R calls SAS's discrete ties "exact".
cox <- function(data, plan, terms = "x") {
  model <- reformulate(c(terms, "strata(stratum)"), "Surv(time, cause == 1)")
  quietly(coxph(model, data, ties = sub("discrete", "exact", plan$ties), model = TRUE,
                control = coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 100)))
}
# Where the likelihood has no maximum, R stops at a huge standard error; that is no estimate.
effect <- function(fit) {
  se <- if (is.null(fit)) 0 else sqrt(fit$var[1, 1])
  if (se > 0 && se < 1000 && !is.na(coef(fit)[1])) c(coef(fit)[1], se) else c(NA, NA)
}
hazard_ratios <- function(s, plan, strata = NULL, adjust = NULL) each_pair(s, plan, function(pair, add) {
  pair <- in_strata(pair, strata)
  if (length(adjust)) pair <- pair[complete.cases(pair[adjust]), ]
  varying <- Filter(function(name) length(unique(pair[[name]])) > 1, adjust)
  fit <- if (both_have_events(pair)) cox(pair, plan, c("x", varying))
  ratio_rows(add, effect(fit), named(if (length(adjust)) "cox-adjusted" else "cox", strata), plan)
  if (!length(adjust) && plan$ties != "discrete") {
    timed <- !is.na(effect(fit)[1]) && length(unique(pair$time[pair$cause == 1])) > 1
    test <- if (timed) quietly(cox.zph(fit, transform = "km")$table["x", ])
    found <- if (is.null(test)) NA else c(test["chisq"], NA, NA, test["p"])
    add("proportional-hazards", found, named("grambsch-therneau", strata))
  }
})
