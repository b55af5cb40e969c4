# --- Fine-Gray ratios. crr() stops a little short of the maximum and has no strata, so take
# Newton's steps on the sums of its score and information over the strata.
fine_gray_fit <- function(data, terms) {
  # Leave out the terms that the strata and the other terms determine.
  within <- qr(sapply(data[terms], function(x) x - ave(x, data$stratum)))
  terms <- rev(terms[head(within$pivot, within$rank)])
  if (!"x" %in% terms) return(c(NA, NA))
  parts <- Filter(function(own) any(own$cause == 1), split(data, data$stratum))
  beta <- numeric(length(terms))
  for (step in 1:50) {
    fits <- lapply(parts, function(own) {
      quietly(cmprsk::crr(ranks(own), own$cause, own[terms], init = beta, maxiter = 0))
    })
    total <- function(term) Reduce(`+`, lapply(Filter(length, fits), term), 0)
    inverse <- quietly(solve(total(function(fit) fit$inf), tol = 0))
    if (is.null(inverse) || inverse[1, 1] > 1e9) break
    score <- total(function(fit) fit$score)
    move <- drop(inverse %*% score)
    se <- sqrt((inverse %*% total(function(fit) fit$inf %*% fit$var %*% fit$inf) %*% inverse)[1, 1])
    if (abs(move[1]) < 1e-11 && sum(move * score) < 1e-11) return(if (se > 1.5e-8) c(beta[1], se) else c(NA, NA))
    beta <- beta + move / max(abs(move), 1)
  }
  c(NA, NA)
}
fine_gray <- function(s, plan, strata = NULL) each_pair(s, plan, function(pair, add) {
  pair <- in_strata(pair, strata)
  fit <- if (both_have_events(pair)) fine_gray_fit(pair, "x") else c(NA, NA)
  ratio_rows(add, wald(fit), named("fine-gray", strata), plan)
})
