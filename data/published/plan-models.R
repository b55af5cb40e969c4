# Writes plan-models.csv. Run it in this folder: Rscript plan-models.R > plan-models.csv
library(survival)
d <- read.csv("../veterans/veterans.csv")
d$test <- as.numeric(d$treatment == "Test")
strict <- coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 100)
fit <- function(...) {
  terms <- paste(c(...), collapse = " + ")
  coxph(as.formula(paste("Surv(days, died) ~", terms)), d, ties = "breslow", control = strict)
}
put <- function(options, estimand, method, values, at = "", given = "") {
  numbers <- ifelse(is.na(values), "", sprintf("%.10g", values))
  cat("survival", "veterans", options, "Test", estimand, at, given, method, numbers, "\n", sep = ",")
}
cat("source,data,options,group,estimand,at,given,method,estimate,lower,upper,p_value,tolerance\n")

# The likelihood with the group's coefficient held at b comes from an offset.
profile <- function(options, method, others) {
  whole <- fit("test", others)
  deviance <- function(b) {
    d$held <<- b * d$test
    2 * (whole$loglik[2] - tail(fit("offset(held)", others)$loglik, 1))
  }
  b <- coef(whole)[[1]]
  excess <- function(value) deviance(value) - qchisq(0.95, 1)
  limits <- sapply(c(-2, 2), function(reach) uniroot(excess, b + c(0, reach), tol = 1e-12)$root)
  p <- pchisq(deviance(0), 1, lower.tail = FALSE)
  put(paste("--hazard-limits profile", options), "hazard-ratio", method, c(exp(c(b, limits)), p))
}
by_type <- "strata(cell_type)"
profile("--stratum cell_type", "cox-profile-stratified", by_type)
profile("--adjust karnofsky", "cox-adjusted-profile", "karnofsky")
profile("--adjust karnofsky --stratum cell_type", "cox-adjusted-profile-stratified",
        c("karnofsky", by_type))

check <- cox.zph(fit("test", by_type))$table
put("--stratum cell_type", "proportional-hazards", "grambsch-therneau-stratified",
    c(check[1, "chisq"], NA, NA, check[1, "p"]))

model <- summary(fit("test", "karnofsky", "cell_type"))
terms <- c(karnofsky = "karnofsky", cell_typelarge = "cell_type=large")
for (term in names(terms)) {
  values <- c(model$conf.int[term, c(1, 3, 4)], model$coefficients[term, 5])
  put("--adjust karnofsky --adjust cell_type", "covariate-hazard-ratio", "cox-adjusted", values,
      given = terms[[term]])
}

# With the margin as an offset, the coefficient's own z tests the margin.
d$held <- log(1.5) * d$test
z <- summary(fit("test", "offset(held)"))$coefficients[1, "z"]
limits <- summary(fit("test"))$conf.int
put("--margin 1.5", "non-inferiority", "cox", c(limits[1], NA, limits[4], pnorm(z)), at = 1.5)
