# --- The weighted log-rank tests that survdiff() lacks, from their formulas. `weight` takes the
# numbers at risk, the events, and the pooled Kaplan-Meier curve just before each time.
weighted_test <- function(s, plan, strata = NULL, method, weight) {
  test <- function(data) {
    groups <- if (is.numeric(data$x)) 0:1 else unique(data$x)
    data$time <- aeqSurv(Surv(data$time, data$cause == 1))[, "time"]
    data <- in_strata(data, strata)
    score <- numeric(length(groups))
    variance <- score %o% score
    for (own in split(data, data$stratum, drop = TRUE)) {
      times <- sort(unique(own$time))
      member <- outer(own$x, groups, "==")
      at_risk <- outer(times, own$time, "<=") %*% member
      events <- outer(times, own$time, "==") %*% (member * (own$cause == 1))
      r <- rowSums(at_risk)
      d <- rowSums(events)
      w <- weight(r, d, head(cumprod(c(1, 1 - d / r)), -1))
      v <- w^2 * d * (r - d) / pmax(r - 1, 1)
      share <- at_risk / r
      score <- score + colSums(w * (events - d * share))
      variance <- variance + diag(colSums(v * share)) - crossprod(share, v * share)
    }
    if (max(variance) < 1e-12) return(NA)
    statistic <- sum(score * qr.coef(qr(variance), score), na.rm = TRUE)
    test_values(data, plan, statistic, qr(variance)$rank, score[2])
  }
  each_pair(s, plan, function(pair, add) add("equality", test(pair), named(method, strata)))
  all_groups(cbind(s, x = s$group), plan, test, named(method, strata))
}
