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

# `fit` is the log hazard ratio and its standard error, or NA.
ratio_rows <- function(add, fit, method, plan, given = "") {
  for (level in plan$levels) {
    p <- p_value(fit[1] / fit[2], plan$alternative)
    add("hazard-ratio", c(exp(normal(fit[1], fit[2], level)[1:3]), p), method, NA, level, given)
  }
  if (is.null(plan$margin) || given != "") return()
  worse <- plan$alternative == "worse"
  found <- exp(normal(fit[1], fit[2], plan$levels[1])[1:3])
  if (!is.na(fit[1])) found[2 + worse] <- if (worse) Inf else 0
  p <- p_value((fit[1] - log(plan$margin)) / fit[2], if (worse) "worse" else "better")
  add("non-inferiority", c(found, p), method, plan$margin, (1 + plan$levels[1]) / 2)
}
