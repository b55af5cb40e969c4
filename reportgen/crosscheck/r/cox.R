# --- Cox models. R calls SAS's discrete ties "exact".
cox <- function(data, plan, terms = "x",
                control = coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 100)) {
  model <- reformulate(c(terms, "strata(stratum)"), "Surv(time, cause == 1)")
  quietly(coxph(model, data, ties = sub("discrete", "exact", plan$ties), model = TRUE, control = control))
}
# Where the likelihood has no maximum, R stops at a huge standard error; that is no estimate.
effect <- function(fit, term = "x") {
  k <- match(term, names(coef(fit)))
  if (is.na(k) || is.na(coef(fit)[k])) return(c(NA, NA))
  se <- sqrt(fit$var[k, k])
  if (isTRUE(se > 0 && se * sd(fit$model[[term]]) < 500)) c(coef(fit)[k], se) else c(NA, NA)
}
# Twice a rise in the log likelihood, of which the last digits are rounding
chi_square <- function(rise) if (rise < 1e-12) 0 else 2 * rise
hazard_ratios <- function(s, plan, strata = NULL) each_pair(s, plan, function(pair, add) {
  pair <- in_strata(pair, strata)
  fit <- if (both_have_events(pair)) cox(pair, plan)
  ratio_rows(add, wald(effect(fit)), named("cox", strata), plan)
  if (plan$ties == "discrete") return() # which cox.zph() does not take
  timed <- !is.na(effect(fit)[1]) && length(unique(pair$time[pair$cause == 1])) > 1
  test <- if (timed) quietly(cox.zph(fit, transform = "km")$table["x", ])
  found <- if (is.null(test)) NA else c(test["chisq"], NA, NA, test["p"])
  add("proportional-hazards", found, named("grambsch-therneau", strata))
})
