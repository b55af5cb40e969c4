# Methods that no package at hand offers, programmed a second time from their definitions, by
# direct search and numerical derivatives. The curves and Cox models are the survival package's.

CRITICAL <- qchisq(0.95, 1)
second_row <- function(...) add("second-program", ...)

# One group's median.
for (example in c("leukemia", "veterans")) for (group in levels(get(example)$group)) {
  fit <- km(get(example), group)
  middle <- which(fit$surv <= 0.5 + 1e-9)[1]
  greenwood <- fit$std.err[middle]^2
  reid <- pbinom((fit$n + 1) %/% 2 - 1, fit$n, 1 - fit$surv, lower.tail = FALSE)
  accepted <- list(
    `transformed-reflected-ln2` = (fit$cumhaz - log(2))^2 / greenwood <= CRITICAL,
    `transformed-reflected-log-km` = (log(fit$surv) + log(2))^2 / greenwood <= CRITICAL,
    reid = reid >= 0.025 & reid <= 0.975
  )
  for (method in names(accepted)) {
    ends <- pmin(range(which(accepted[[method]])) + 0:1, length(fit$time))
    second_row(example, "quantile", group, 0.5, method, c(NA, fit$time[ends]), skip = "estimate")
  }
  width <- c(leukemia = 4, veterans = 30)[[example]]
  estimate <- quantile(fit, 0.5)$quantile
  density <- -diff(at_time(fit, estimate + c(-width, width))$surv) / (2 * width)
  second_row(example, "quantile", group, 0.5, "density",
             normal(estimate, at_time(fit, estimate)$std.err / density))
}

# The melded interval with censoring, from the betas that match the products' first two moments.
matched <- function(fit, time, lower) {
  used <- fit$time <= time & fit$n.event > 0
  a <- c((fit$n.risk - fit$n.event + 1)[used], if (lower) at_time(fit, time)$n.risk)
  b <- c(fit$n.event[used], if (lower) 1)
  mean <- prod(a / (a + b))
  size <- mean * (1 - mean) / (mean * prod((a + 1) / (a + b + 1)) - mean^2) - 1
  c(mean, 1 - mean) * size
}
for (time in c(10.5, 20.5)) {
  limit <- function(lower) {
    one <- matched(km(leukemia, "6-MP"), time, lower)
    other <- matched(km(leukemia, "Placebo"), time, !lower)
    below <- function(gap) {
      inner <- function(s) pbeta(s + gap, one[1], one[2]) * dbeta(s, other[1], other[2])
      integrate(inner, 0, 1, rel.tol = 1e-10)$value
    }
    root(function(gap) below(gap) - if (lower) 0.025 else 0.975, c(-0.9, 0.9))
  }
  second_row("leukemia", "survival-difference", "6-MP", time, "melded",
             c(NA, limit(TRUE), limit(FALSE)), tolerance = 1e-6, skip = "estimate")
}

# A curve is a data frame with a row for each event time: its survival, its variance, and a
# loading whose product with another curve's is their covariance.
plain_curve <- function(data, group) {
  with(summary(km(data, group)), data.frame(time, surv, variance = std.err^2, loading = 0))
}

# The curve averaged over the covariate values `x`, with each one's curve in `each`.
cox_curve <- function(data, group, x, centre, stratified) {
  own <- data[data$group == group, ]
  fit <- coxph(Surv(time, event) ~ x + strata(group), if (stratified) data else own,
               ties = "breslow", eps = 1e-13, toler.chol = 1e-14)
  beta <- unname(coef(fit))
  baseline <- function(beta) {
    held <- coxph(Surv(time, event) ~ x, own, ties = "breslow", init = beta, iter.max = 0)
    summary(survfit(held, data.frame(x = centre)))
  }
  hazard <- function(beta) outer(baseline(beta)$cumhaz, exp(beta * (x - centre)))
  base <- baseline(beta)
  jump <- diff(c(0, base$cumhaz))
  risk <- exp(beta * (x - centre))
  each <- outer(cumprod(pmax(1 - jump, 0)), risk, "^")
  slope <- (hazard(beta + 1e-6) - hazard(beta - 1e-6)) / 2e-6
  loading <- rowMeans(each * slope) * sqrt(c(vcov(fit)))
  variance <- c(each %*% risk / length(x))^2 * cumsum(jump^2 / base$n.event) + loading^2
  data.frame(time = base$time, surv = rowMeans(each), variance, loading = loading * stratified,
             each = I(each))
}

passage <- function(curve, p) min(which(curve$surv <= 1 - p + 1e-9), nrow(curve))
fixed_at_median <- function(curve) {
  transform(curve, variance = variance[passage(curve, 0.5)], loading = loading[passage(curve, 0.5)])
}

dispersion <- function(example, group, method, curves, search, given = "") {
  pairs <- expand.grid(j = seq_len(nrow(curves[[1]])), i = seq_len(nrow(curves[[2]])))
  steps <- lapply(curves, function(curve) cbind(curve, until = c(curve$time[-1], Inf)))
  other <- steps[[1]][pairs$j, ]
  one <- steps[[2]][pairs$i, ]
  covariance <- one$loading * other$loading
  w <- ((one$surv - 0.5)^2 * other$variance + (other$surv - 0.5)^2 * one$variance -
          2 * (one$surv - 0.5) * (other$surv - 0.5) * covariance) /
    (one$variance * other$variance - covariance^2)
  kept <- which(w < CRITICAL)
  for (scale in c("difference", "ratio")) {
    apart <- match.fun(if (scale == "ratio") "/" else "-")
    lower <- apart(one$time, if (search == "all-times") other$until else other$time)
    upper <- apart(if (search == "event-times") one$time else one$until, other$time)
    second_row(example, paste0("quantile-", scale), group, 0.5, method,
               c(NA, min(lower[kept]), max(upper[kept])), given = given, skip = "estimate")
  }
}

wald <- function(example, group, method, curves, data, given = "") {
  terms <- Map(function(curve, name) {
    row <- passage(curve, 0.5)
    reach <- 0.5 / sum(data$event[data$group == name])^0.2
    width <- (curve$time[passage(curve, 0.5 + reach)] - curve$time[passage(curve, 0.5 - reach)]) / 2
    span <- pmin(pmax(curve$time[row] + c(-width, width), 0), max(curve$time))
    fall <- -diff(stepfun(curve$time, c(1, curve$surv))(span))
    c(as.list(curve[row, 1:4]), list(density = fall / diff(span), each = curve$each[row, ]))
  }, curves, levels(data$group))
  for (scale in c("difference", "ratio")) {
    get <- function(name) sapply(terms, `[[`, name)
    weight <- c(-1, 1) / get("density") / if (scale == "ratio") get("time") else 1
    subjects <- weight[1] * terms[[1]]$each + weight[2] * terms[[2]]$each
    variance <- sum(weight^2 * get("variance")) + 2 * prod(weight * get("loading")) +
      mean((subjects - mean(subjects))^2) / length(subjects)
    values <- if (scale == "ratio") {
      exp(normal(diff(log(get("time"))), sqrt(variance)))
    } else {
      normal(diff(get("time")), sqrt(variance))
    }
    second_row(example, paste0("quantile-", scale), group, 0.5, method, values, given = given,
               tolerance = 1e-6)
  }
}

compare_medians <- function(example, data, search, covariate, profiles, centre, with_wald = FALSE) {
  groups <- levels(data$group)
  curves <- function(x, stratified) {
    lapply(groups, cox_curve, data = data, x = x, centre = centre, stratified = stratified)
  }
  plain <- lapply(groups, function(group) fixed_at_median(plain_curve(data, group)))
  dispersion(example, groups[2], "su-wei", plain, search)
  for (x in profiles) {
    given <- paste0(covariate, "=", x)
    common <- curves(x, TRUE)
    by_method <- list(unstratified = curves(x, FALSE), stratified = common,
                      `fixed-variance` = lapply(common, fixed_at_median))
    for (name in names(by_method)) {
      dispersion(example, groups[2], paste0("chen-chang-", name), by_method[[name]], search, given)
    }
    for (name in names(by_method)[1:2][with_wald]) for (side in 1:2) {
      with(by_method[[name]][[side]], {
        ends <- range(which((surv - 0.5)^2 <= CRITICAL * variance)) + 0:1
        second_row(example, "quantile", groups[side], 0.5, paste0("chen-chang-", name),
                   c(time, Inf)[c(which(surv < 0.5)[1], ends)], given = given)
      })
    }
    if (with_wald) wald(example, groups[2], "wald-conditional", common, data, given)
  }
  if (with_wald) wald(example, groups[2], "wald-adjusted", curves(data$x, TRUE), data)
}

compare_medians("veterans", veterans, "all-times", "karnofsky", c(40, 60, 80), 60, with_wald = TRUE)
compare_medians("veterans-event-times", veterans, "event-times", "karnofsky", 60, 60)
