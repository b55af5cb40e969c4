# A second program for the time-to-event results of one study, written by reportgen.
# It holds the study's settings and none of reportgen's results. Run it in its own folder with
#     Rscript program.R
# and it writes results.csv there. The functions come first, and the study's own steps last.

library(survival)
invisible(suppressWarnings(Sys.setlocale("LC_CTYPE", "C.UTF-8")))

results <- list()
add <- function(plan, group, estimand, values, method = "", at = NA, level = NA, given = "",
                reference = "") {
  values <- as.numeric(values)[1:4] # estimate, lower limit, upper limit, p-value
  # The apostrophe keeps a spreadsheet from running a label as a formula.
  text <- function(x) paste0('"', gsub('"', '""', sub("^([-=+@'])", "'\\1", enc2utf8(x))), '"')
  digits <- function(x) ifelse(is.na(x), "", sprintf("%.17g", as.numeric(x)))
  cells <- c(text(c(plan$name, group, reference, estimand)), digits(at), text(c(given, method)),
             digits(c(level, values)))
  results[[length(results) + 1]] <<- paste(cells, collapse = ",")
}
write_results <- function() {
  header <- "analysis,group,reference,estimand,at,given,method,level,estimate,lower,upper,p_value"
  writeLines(c(header, unlist(results)), "results.csv", useBytes = TRUE)
}

# Times this close are one time, as in the survival package.
slack <- function(s) 1.5e-8 * mean(s$time)
normal <- function(estimate, se, level) {
  p <- if (isTRUE(se > 0)) 2 * pnorm(-abs(estimate / se)) else NA
  c(estimate, estimate + c(-1, 1) * qnorm((1 + level) / 2) * se, p)
}
# Each group is compared with the reference on those two groups alone; x is 1 in the group.
each_pair <- function(s, plan, compare) for (group in setdiff(unique(s$group), plan$reference)) {
  pair <- s[s$group %in% c(group, plan$reference), ]
  pair$x <- as.numeric(pair$group == group)
  compare(pair, function(...) add(plan, group, ..., reference = plan$reference))
}
