# --- Fine-Gray ratios with covariates. crr() fails in a stratum where one of them is constant,
# so there is no stratified form.
adjusted_fine_gray <- function(s, plan, adjust) each_pair(s, plan, function(pair, add) {
  pair <- with_terms(in_strata(pair, NULL), adjust)
  terms <- c(attr(pair, "terms"), "x")
  # As in the Cox model, the group must be told from the covariates in the categories with events.
  eventful <- pair
  for (v in Filter(function(v) is.factor(pair[[v]]), adjust)) {
    eventful <- eventful[eventful[[v]] %in% pair[pair$cause == 1, v], ]
  }
  unfitted <- coxph.control(iter.max = 0)
  start <- if (both_have_events(pair)) cox(eventful, list(ties = "breslow"), terms, unfitted)
  fit <- if (!is.null(start) && tail(diag(start$var), 1) > 0) fine_gray_fit(pair, terms) else c(NA, NA)
  ratio_rows(add, wald(fit), "fine-gray-adjusted", plan)
})
