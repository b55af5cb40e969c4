# Cases in which a method reduces to a textbook result, which base R then gives.

uncensored <- small("uncensored")
first <- uncensored$time[uncensored$group == "A"]
second <- uncensored$time[uncensored$group == "B"]
n <- length(first)
RESAMPLES <- 20000
DRAWS <- 100000

# A random method misses the tail probability by at most four standard errors of its replicates.
# `limits` gives the two limits at a tail probability.
slack <- function(limits, replicates) {
  tails <- 0.025 + c(-4, 4) * sqrt(0.025 * 0.975 / replicates)
  max(abs(sapply(tails, limits) - limits(0.025)), 1e-9)
}
clopper_pearson <- function(x, n, tail = 0.025) binom.test(x, n, conf.level = 1 - 2 * tail)$conf.int
root <- function(f, range = c(1e-9, 1 - 1e-9)) uniroot(f, range, tol = 1e-14)$root

for (time in c(3, 12, 21)) {
  x <- sum(first > time)
  rate <- function(method, limits, ...) {
    add("closed-form", "uncensored", "survival", "A", time, method, c(x / n, limits), ...)
  }
  exact <- function(tail) clopper_pearson(x, n, tail)
  for (method in c("beta-product", "beta-product-exact")) rate(method, exact(0.025))
  rate("beta-product-mc", exact(0.025), tolerance = slack(exact, DRAWS))
  rate("constrained-bootstrap", exact(0.025), tolerance = slack(exact, RESAMPLES))
  resampled <- function(tail) qbinom(c(tail, 1 - tail), n, x / n) / n
  rate("bootstrap", resampled(0.025), tolerance = slack(resampled, RESAMPLES))
  rate("rothman", suppressWarnings(prop.test(x, n, correct = FALSE))$conf.int)
  # The binomial's mid-P and likelihood ratio limits, and the beta with the binomial's variance.
  mid_p <- function(s) pbinom(x, n, s) - dbinom(x, n, s) / 2
  rate("beta-product-mid-p", sapply(c(0.975, 0.025), function(u) root(function(s) mid_p(s) - u)))
  ratio <- function(s) 2 * log(dbinom(x, n, x / n) / dbinom(x, n, s)) - qchisq(0.95, 1)
  rate("thomas-grunkemeier", c(root(ratio, c(1e-6, x / n)), root(ratio, c(x / n, 1 - 1e-6))))
  beta <- function(s) pbeta(x / n, (n - 1) * s, (n - 1) * (1 - s))
  rate("constrained-beta", sapply(c(0.975, 0.025), function(u) root(function(s) beta(s) - u)))
}

# The sign test's interval for the median runs between two order statistics.
rank <- qbinom(0.025, n, 0.5)
add("closed-form", "uncensored", "quantile", "A", 0.5, "beta-product",
    c(median(first), first[rank], first[n + 1 - rank]))
add("closed-form", "no-events", "survival", "all", 0.5, "beta-product", c(1, clopper_pearson(3, 3)))

# A median has the standard error 1 / (2 f sqrt(n)), and times 1 to 24 have the density 1 / 24.
add("closed-form", "twenty-four", "quantile", "all", 0.5, "density", normal(12.5, 24 / (2 * sqrt(24))))

staggered <- small("staggered")
for (time in c(5.5, 10, 14.5)) {
  followed <- staggered[staggered$potential >= time, ]
  limits <- clopper_pearson(sum(followed$time > time), nrow(followed))
  add("closed-form", "staggered", "survival", "all", time, "binomial", c(NA, limits),
      skip = "estimate")
}

# The melded interval starts at 0 just when Fisher's one-sided p-value is its tail probability.
for (time in c(10, 16)) {
  alive <- c(sum(second > time), sum(first > time))
  p <- fisher.test(cbind(alive, n - alive), alternative = "greater")$p.value
  add("closed-form", "uncensored", "survival-difference", "B", time, "melded",
      c(-diff(alive) / n, 0), 1 - 2 * p, tolerance = 1e-6)
}

# The median of a resample of an odd number of times is the jth with a binomial probability.
chance <- diff(pbinom((n - 1) / 2, n, 0:n / n, lower.tail = FALSE))
add("closed-form", "uncensored", "quantile", "A", 0.5, "reid",
    c(median(first), first[findInterval(c(0.025, 0.975), cumsum(chance)) + 1]))
for (scale in c("difference", "ratio")) {
  operator <- match.fun(if (scale == "ratio") "/" else "-")
  values <- outer(second, first, operator)
  below <- cumsum(outer(chance, chance)[order(values)])
  limits <- function(tail) sort(values)[findInterval(c(tail, 1 - tail), below) + 1]
  add("closed-form", "uncensored", paste0("quantile-", scale), "B", 0.5, "bootstrap",
      c(operator(median(second), median(first)), limits(0.025)), tolerance = slack(limits, RESAMPLES))
}

# Without censoring, the bootstrap variance of the curve is the binomial's.
ordered <- sort(unique(first))
curve <- sapply(ordered, function(time) mean(first > time))
middle <- curve[curve <= 0.5][1]
accepted <- which((curve - 0.5)^2 <= qchisq(0.95, 1) * middle * (1 - middle) / length(first))
add("closed-form", "uncensored", "quantile", "A", 0.5, "efron-reflected",
    c(NA, ordered[range(accepted) + 0:1]), skip = "estimate")
