# --- A model's subjects, with a column for each covariate, or for each of its categories but one.
# The baseline is the first category with events. The group comes last in a model, so that it has
# no estimate if the covariates determine it.
with_terms <- function(pair, adjust) {
  pair <- pair[rowSums(is.na(pair[adjust])) == 0, ]
  terms <- character()
  for (name in names(adjust)) {
    x <- pair[[adjust[[name]]]]
    of_events <- sort(unique(x[pair$cause == 1]))
    columns <- setNames(list(as.numeric(x)), name)
    if (is.factor(x) && length(unique(x)) > 1) {
      others <- setdiff(levels(droplevels(x)), as.character(of_events[1]))
      columns <- setNames(lapply(others, function(value) as.numeric(x == value)), paste0(name, "=", others))
    }
    for (label in names(columns)) {
      terms[label] <- paste0("term", length(terms) + 1)
      pair[[terms[label]]] <- columns[[label]]
    }
  }
  structure(pair, terms = terms)
}
