# --- Log-rank tests; with rho, Fleming and Harrington's (rho, 0)
log_rank <- function(s, plan, strata = NULL, method = "log-rank", rho = 0) {
  test <- function(data) {
    fit <- quietly(survdiff(Surv(time, cause == 1) ~ x + strata(stratum), in_strata(data, strata), rho = rho))
    freedom <- if (is.null(fit)) 0 else qr(fit$var)$rank
    if (freedom == 0 || max(fit$var) < 1e-12) return(NA)
    test_values(data, plan, fit$chisq, freedom, sum(as.matrix(fit$obs - fit$exp)[2, ]))
  }
  each_pair(s, plan, function(pair, add) add("equality", test(pair), named(method, strata)))
  all_groups(cbind(s, x = s$group), plan, test, named(method, strata))
}
