# Writes competing-risks.csv. Run it in this folder: Rscript competing-risks.R > competing-risks.csv
suppressMessages(library(cmprsk))
d <- merge(subset(read.csv("../colon/adtte.csv"), PARAMCD == "TTR"), read.csv("../colon/adsl.csv"))
d$status <- c(1, 0, 2)[d$CNSR + 1]
options <- "--competing-value 2 --at 365 --at 1826 --stratum NODESGR1 --adjust AGE"
put <- function(group, estimand, method, values, at = "") {
  numbers <- ifelse(is.na(values), "", sprintf("%.10g", values))
  cat("cmprsk", "colon", options, group, estimand, at, "", method, numbers, "\n", sep = ",")
}
cat("source,data,options,group,estimand,at,given,method,estimate,lower,upper,p_value,tolerance\n")
z <- qnorm(0.975)
wald <- function(x, variance) c(x + c(0, -z, z) * sqrt(variance), 2 * pnorm(-abs(x) / sqrt(variance)))
arms <- c("Observation", "Levamisole", "Levamisole + 5-FU")

for (time in c(365, 1826)) {
  at <- timepoints(cuminc(d$AVAL, d$status, d$TRT01P), time)
  for (arm in arms) {
    for (cause in 1:2) {
      f <- at$est[paste(arm, cause), ]
      limits <- f^exp(c(-z, z) * sqrt(at$var[paste(arm, cause), ]) / (f * log(f)))
      put(arm, c("incidence", "competing-incidence")[cause], "aalen-johansen",
          c(f, if (f > 0) limits else c(NA, NA), NA), time)
    }
    both <- paste(c(arms[1], arm), 1)
    if (arm != arms[1]) put(arm, "incidence-difference", "aalen-johansen",
                            wald(diff(at$est[both, ]), sum(at$var[both, ])), time)
  }
}

gray <- function(group, d) {
  values <- function(fit) c(fit$Tests["1", "stat"], NA, NA, fit$Tests["1", "pv"])
  put(group, "equality", "gray", values(cuminc(d$AVAL, d$status, d$TRT01P)))
  put(group, "equality", "gray-stratified", values(cuminc(d$AVAL, d$status, d$TRT01P, d$NODESGR1)))
}

# crr has no strata, so its score, information and variance of the score are added up over them.
fine_gray <- function(group, method, d, x, stratum) {
  beta <- numeric(ncol(x))
  for (step in 1:8) {
    fits <- lapply(split(seq_len(nrow(d)), stratum), function(i)
      crr(d$AVAL[i], d$status[i], x[i, ], init = beta, maxiter = 0))
    total <- function(part) Reduce(`+`, lapply(fits, part))
    bread <- solve(total(function(f) f$inf))
    beta <- beta + drop(bread %*% total(function(f) f$score))
  }
  values <- wald(beta[1], (bread %*% total(function(f) f$inf %*% f$var %*% f$inf) %*% bread)[1, 1])
  put(group, "hazard-ratio", method, c(exp(values[1:3]), values[4]))
}

gray("all", d)
for (arm in arms[-1]) {
  pair <- d[d$TRT01P %in% c(arms[1], arm), ]
  gray(arm, pair)
  x <- cbind(as.numeric(pair$TRT01P == arm), pair$AGE)
  fine_gray(arm, "fine-gray", pair, x[, 1, drop = FALSE], 1)
  fine_gray(arm, "fine-gray-stratified", pair, x[, 1, drop = FALSE], pair$NODESGR1)
  fine_gray(arm, "fine-gray-adjusted", pair, x, 1)
  fine_gray(arm, "fine-gray-adjusted-stratified", pair, x, pair$NODESGR1)
}
