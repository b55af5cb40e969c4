gray <- function(s, plan, strata = NULL) {
  test <- function(data) {
    data <- in_strata(data, strata)
    found <- quietly(cmprsk::cuminc(ranks(data), data$cause, data$group, data$stratum)$Tests["1", ])
    if (!isTRUE(found["stat"] >= 0)) return(NA)
    c(found["stat"], NA, NA, pchisq(found["stat"], found["df"], lower.tail = FALSE))
  }
  # cmprsk gives no sign, and so no one-sided p-value.
  if (plan$alternative == "two-sided") {
    each_pair(s, plan, function(pair, add) add("equality", test(pair), named("gray", strata)))
    all_groups(s, plan, test, named("gray", strata))
  }
}
# crr() stops a little short of the maximum and has no strata, so take Newton's steps on the sums
# of its score and information over the strata.
fine_gray_fit <- function(data) {
  parts <- Filter(function(own) any(own$cause == 1), split(data, data$stratum))
  beta <- 0
  for (step in 1:30) {
    fits <- lapply(parts, function(own) {
      quietly(cmprsk::crr(ranks(own), own$cause, own$x, init = beta, maxiter = 0))
    })
    total <- function(term) sum(unlist(lapply(Filter(length, fits), term)))
    information <- total(function(fit) fit$inf)
    if (information < 1e-9) break
    move <- total(function(fit) fit$score) / information
    se <- sqrt(total(function(fit) fit$inf^2 * fit$var)) / information
    if (abs(move) < 1e-11) return(if (se > 1.5e-8) c(beta, se) else c(NA, NA))
    beta <- beta + max(min(move, 1), -1)
  }
  c(NA, NA)
}
fine_gray <- function(s, plan, strata = NULL) each_pair(s, plan, function(pair, add) {
  pair <- in_strata(pair, strata)
  fit <- if (both_have_events(pair)) fine_gray_fit(pair) else c(NA, NA)
  ratio_rows(add, fit, named("fine-gray", strata), plan)
})
