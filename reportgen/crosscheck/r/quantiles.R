# --- Quantiles
curve_options <- list(
  "greenwood-linear" = list(conf.type = "plain"), "greenwood-log" = list(conf.type = "log"),
  "greenwood-log-log" = list(conf.type = "log-log"), "greenwood-logit" = list(conf.type = "logit"),
  "greenwood-arcsine" = list(conf.type = "arcsin"), "nelson-aalen" = list(stype = 2, ctype = 1),
  "greenwood-log-modified" = list(conf.lower = "modified")
)
fit_curve <- function(time, event, method = "greenwood-log", level = 0.95) {
  fit <- do.call(survfit, c(list(Surv(time, event) ~ 1, conf.int = level), curve_options[[method]]))
  # R leaves some limits out before the first event, and keeps some once the curve is 0.
  fit$lower[fit$surv == 1] <- fit$upper[fit$surv == 1] <- 1
  fit$lower[fit$surv == 0] <- fit$upper[fit$surv == 0] <- NA
  fit
}
quantile_of <- function(time, event, p, method, level, plan) {
  km <- fit_curve(time, event)
  estimate <- quantile(km, p, conf.int = FALSE)
  # A curve that ends on 1 - p has a quantile in R, and none in SAS.
  if (plan$flat_end != "midpoint" && min(km$surv) > 1 - p - 1.5e-8) estimate <- NA
  # Limits can cross 1 - p more than once, and quantile() then picks one crossing. Span them all.
  fit <- fit_curve(time, event, method, level)
  known <- !is.na(fit$lower)
  lower <- min(fit$time[known & fit$lower <= 1 - p], Inf)
  later <- fit$time > max(fit$time[known & fit$upper >= 1 - p], -1)
  if (lower == Inf && !all(known)) lower <- NA
  c(estimate, lower, min(fit$time[known & later], Inf))
}
