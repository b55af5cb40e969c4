# Values from R's survival and mvtnorm for each sample in a CSV file, one "sample,name,value" a line.
library(survival)
samples <- read.csv(commandArgs(TRUE)[1])
strict <- coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 100)

for (id in unique(samples$sample)) for (kind in c("plain", "strata")) {
  d <- samples[samples$sample == id, ]
  put <- function(name, values) cat(sprintf("%s,%s-%s,%.17g\n", id, kind, name, values), sep = "")
  model <- function(terms) {
    as.formula(paste("Surv(time, event) ~", terms, if (kind == "strata") "+ strata(stratum)"))
  }

  for (rho in c(0, 0.5, 1)) {
    put(paste0("rho-", rho), survdiff(model("group"), d, rho = rho)$chisq)
    put(paste0("several-", rho), survdiff(model("level"), d, rho = rho)$chisq)
  }

  for (ties in c("breslow", "efron", "discrete")) {
    fit <- function(terms) {
      coxph(model(terms), d, ties = sub("discrete", "exact", ties), control = strict, model = TRUE)
    }
    alone <- fit("group")
    adjusted <- fit("group + x")
    put(paste0("group-", ties), c(coef(alone), vcov(alone), 2 * diff(alone$loglik)))
    put(paste0("adjusted-", ties), c(coef(adjusted), vcov(adjusted)))
    if (kind == "plain") {
      gain <- fit("group * factor(level)")$loglik[2] - fit("group + factor(level)")$loglik[2]
      put(paste0("interaction-", ties), 2 * gain)
    }
    if (ties == "discrete") next

    limits <- function(whole, others) sapply(c(-4, 4), function(reach) {
      excess <- function(b) {
        d$held <<- b * d$group
        2 * (whole$loglik[2] - tail(fit(paste("offset(held)", others))$loglik, 1)) - qchisq(0.95, 1)
      }
      uniroot(excess, coef(whole)[1] + c(0, reach), tol = 1e-11)$root
    })
    put(paste0("profile-", ties), limits(alone, ""))
    put(paste0("adjusted-profile-", ties), limits(adjusted, "+ x"))
    check <- cox.zph(alone)
    put(paste0("trend-", ties), check$table[1, "chisq"])
    put(paste0("scale-", ties), sort(check$x))
    put(paste0("residuals-", ties), sort(check$y))
  }
}
