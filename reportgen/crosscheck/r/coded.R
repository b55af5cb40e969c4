# --- Yes, Y, true and 1 are one code, unless the column has several of them.
flags <- list(c("1", "yes", "y", "true", "t"), c("0", "no", "n", "false", "f"))
coded <- function(x, values) {
  for (same in flags) if (any(code(values) %in% same) && !any(holds(x, intersect(code(values), same)))) {
    if (all(holds(x, c("", unlist(flags))))) values <- c(values, same)
  }
  holds(x, values)
}
