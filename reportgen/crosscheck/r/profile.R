# --- Profile-likelihood limits: the log ratio is held fixed as an offset, and the rest refitted.
profile_ratios <- function(s, plan, strata = NULL, adjust = NULL) each_pair(s, plan, function(pair, add) {
  pair <- with_terms(in_strata(pair, strata), adjust)
  terms <- attr(pair, "terms")
  loglik <- function(b) tail(cox(cbind(pair, held = b * pair$x), plan, c("offset(held)", terms))$loglik, 1)
  beta <- effect(if (both_have_events(pair)) cox(pair, plan, c(terms, "x")))[1]
  # A likelihood that rises for ever still gives one limit.
  if (is.na(beta) && any(pair$cause == 1) && !(length(adjust) && both_have_events(pair))) {
    rise <- loglik(30) - loglik(-30)
    if (isTRUE(abs(rise) > 1e-6)) beta <- sign(rise) * Inf
  }
  ratio <- wald(c(NA, NA))
  if (!is.na(beta)) {
    highest <- loglik(max(min(beta, 30), -30))
    deviate <- function(null) sign(beta - null) * sqrt(chi_square(highest - loglik(null)))
    limit <- function(z) {
      if (beta * z == Inf) return(beta)
      uniroot(function(b) deviate(b) + z, c(-1, 1), extendInt = "downX", tol = 1e-12)$root
    }
    ratio <- list(beta = beta, deviate = deviate, limit = limit)
  }
  ratio_rows(add, ratio, named(if (length(adjust)) "cox-adjusted-profile" else "cox-profile", strata), plan)
})
