# Works out again the rows of one-sample-reference.csv whose `script` column names this file. From
# the project's root, with FOLDER the folder of example data that is not shipped:
#
#   Rscript data/published/one-sample-reference.R OUT.csv FOLDER
#
# The other rows are copied. They came from the bpcp package and from a closed form in high
# precision, and no script for them is shipped.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
leukemia <- read.csv("data/leukemia/leukemia.csv")
samples <- list(
  `6-mp` = with(leukemia[leukemia$treatment == "6-MP", ], Surv(weeks, relapse)),
  placebo = with(leukemia[leukemia$treatment == "Placebo", ], Surv(weeks, relapse)),
  nwtco = with(read.csv("data/nwtco/nwtco.csv"), Surv(days, relapse)),
  sclerosis = with(read.csv(file.path(arguments[2], "sclerosis.csv")), Surv(year, status))
)
scales <- c(linear = "plain", log = "log", `log-log` = "log-log", logit = "logit", arcsine = "arcsin")

rows <- read.csv("data/published/one-sample-reference.csv")
for (i in which(rows$script == "one-sample-reference.R")) {
  row <- rows[i, ]
  scale <- scales[[sub("greenwood-", "", row$method)]]
  fit <- survfit(samples[[row$sample]] ~ 1, conf.type = scale, conf.int = row$level)
  found <- if (row$estimand == "quantile") {
    quantile(fit, row$at)
  } else {
    summary(fit, times = row$at, extend = TRUE)[c("surv", "lower", "upper")]
  }
  rows[i, c("estimate", "lower", "upper")] <- signif(unlist(found), 10)
}
write.csv(rows, arguments[1], row.names = FALSE, quote = FALSE, na = "")
