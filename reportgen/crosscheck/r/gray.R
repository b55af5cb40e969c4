# --- Gray's test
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
