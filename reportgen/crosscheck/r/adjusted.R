# --- Cox models with covariates, and each covariate's own hazard ratio
adjusted_ratios <- function(s, plan, strata = NULL, adjust) each_pair(s, plan, function(pair, add) {
  pair <- with_terms(in_strata(pair, strata), adjust)
  terms <- attr(pair, "terms")
  fit <- if (both_have_events(pair)) cox(pair, plan, c(terms, "x"))
  method <- named("cox-adjusted", strata)
  ratio_rows(add, wald(effect(fit)), method, plan)
  if (!is.na(effect(fit)[1])) for (name in names(terms)) {
    own <- effect(fit, terms[[name]])
    found <- normal(own[1], own[2], plan$levels[1])
    add("covariate-hazard-ratio", c(exp(found[1:3]), found[4]), method, NA, plan$levels[1], name)
  }
})
