# Prints sample, quantity and value for each sample in the CSV file named on the command line.
suppressMessages({library(survival); library(cmprsk)})
samples <- read.csv(commandArgs(TRUE)[1])
for (name in unique(samples$sample)) {
  d <- samples[samples$sample == name, ]
  say <- function(key, values) cat(sprintf("%s,%s,%.15g\n", name, key, values), sep = "")
  times <- sort(unique(d$time))
  curve <- timepoints(cuminc(d$time, d$status), times)
  say("incidence", curve$est["1 1", ])
  say("variance", curve$var["1 1", ])
  say("survfit", summary(survfit(Surv(time, factor(status, 0:2)) ~ 1, d), times)$pstate[, 2])

  say("gray", cuminc(d$time, d$status, d$group)$Tests["1", "stat"])
  say("gray-pair", cuminc(d$time, d$status, d$group > 0)$Tests["1", "stat"])
  say("gray-strata", cuminc(d$time, d$status, d$group, d$stratum)$Tests["1", "stat"])

  x <- cbind(d$group > 0, d$x)
  fit <- crr(d$time, d$status, x, gtol = 1e-12, maxiter = 50)
  say("fine-gray", c(fit$coef, fit$var))

  # crr has no strata, so add up its score, information and variance of the score over them.
  at <- function(beta) lapply(split(seq_len(nrow(d)), d$stratum), function(i)
    crr(d$time[i], d$status[i], x[i, ], init = beta, maxiter = 0))
  total <- function(fits, part) Reduce(`+`, lapply(fits, part))
  beta <- fit$coef
  for (step in 1:8) {
    fits <- at(beta)
    bread <- solve(total(fits, function(f) f$inf))
    beta <- beta + drop(bread %*% total(fits, function(f) f$score))
  }
  say("fine-gray-strata", c(beta, bread %*% total(fits, function(f) f$inf %*% f$var %*% f$inf) %*% bread))
}
