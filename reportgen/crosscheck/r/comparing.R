# --- What the comparisons share. A stratified one leaves out the subjects without a stratum.
in_strata <- function(s, columns) {
  s$stratum <- if (length(columns)) interaction(s[columns], drop = TRUE) else factor(rep(1, nrow(s)))
  s[!is.na(s$stratum), ]
}
named <- function(method, strata) paste0(method, if (length(strata)) "-stratified")
quietly <- function(work) suppressWarnings(tryCatch(work, error = function(e) NULL))
# z is below 0 when the group has fewer events than the reference.
p_value <- function(z, alternative) {
  switch(alternative, better = pnorm(z), worse = pnorm(-z), 2 * pnorm(-abs(z)))
}
# R has no such test when a group is never at risk beside the others; the row is then left out.
all_groups <- function(s, plan, test, method) if (length(unique(s$group)) > 2) {
  found <- test(s)
  if (!is.na(found[1])) add(plan, "all", "equality", found, method)
}
both_have_events <- function(pair) all(0:1 %in% pair$x[pair$cause == 1])

# A pair's test may be one-sided; `excess` is the group's events less those expected.
test_values <- function(data, plan, statistic, freedom, excess) {
  paired <- p_value(sign(excess) * sqrt(statistic), plan$alternative)
  c(statistic, NA, NA, if (is.numeric(data$x)) paired else pchisq(statistic, freedom, lower.tail = FALSE))
}

# `fit` is the log hazard ratio and its standard error, or NA.
wald <- function(fit) {
  list(beta = fit[1], deviate = function(null) (fit[1] - null) / fit[2],
       limit = function(z) fit[1] + z * fit[2])
}
ratio_rows <- function(add, ratio, method, plan, given = "") {
  interval <- function(level) {
    z <- qnorm((1 + level) / 2)
    exp(c(if (is.finite(ratio$beta)) ratio$beta else NA, ratio$limit(-z), ratio$limit(z)))
  }
  for (level in plan$levels) {
    p <- p_value(ratio$deviate(0), plan$alternative)
    add("hazard-ratio", c(interval(level), p), method, NA, level, given)
  }
  if (is.null(plan$margin) || given != "") return()
  worse <- plan$alternative == "worse"
  found <- interval(plan$levels[1])
  if (!is.na(ratio$beta)) found[2 + worse] <- if (worse) Inf else 0
  p <- p_value(ratio$deviate(log(plan$margin)), if (worse) "worse" else "better")
  add("non-inferiority", c(found, p), method, plan$margin, (1 + plan$levels[1]) / 2)
}
