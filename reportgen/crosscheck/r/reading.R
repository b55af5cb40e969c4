# --- From columns to times, events and categories. `missing` holds the file's codes for no value.
trim <- function(x) trimws(x, whitespace = "[\\h\\v]")
column <- function(data, name) {
  found <- match(name, trim(names(data)), nomatch = match(toupper(name), toupper(names(data))))
  if (is.na(found) && grepl("xx", name)) { # ADaM's TRTxxP: the arm in each row's own period
    own <- sprintf(sub("xx", "%02d", name), as_number(column(data, "APERIOD")))
    return(vapply(seq_along(own), function(row) as_label(column(data, own[row])[row]), ""))
  }
  if (is.na(found)) stop("the data have no column ", name)
  data[[found]]
}
as_text <- function(x, missing = character()) {
  text <- trim(if (is.factor(x)) as.character(x) else as.character(as.vector(unclass(x))))
  replace(text, text %in% c("", missing, attr(x, "na_values")), NA)
}
as_label <- function(x, missing = character()) {
  text <- as_text(x, missing)
  labels <- attr(x, "labels", exact = TRUE)
  ifelse(text %in% labels, as.character(names(labels))[match(text, labels)], text)
}
# Codes match whatever their letter case, and 1.0 matches 1.
code <- function(text) {
  number <- suppressWarnings(as.numeric(text))
  ifelse(is.na(text), "", ifelse(is.na(number), tolower(gsub("\\s", "", text)), number))
}
holds <- function(x, values) code(as_text(x)) %in% code(values) | code(as_label(x)) %in% code(values)

as_number <- function(x, missing = character(), decimal = ".") {
  if (inherits(x, "integer64")) stop("64-bit integers need as.numeric() from the bit64 package")
  if (inherits(x, "Surv")) return(x[, "time"])
  if (is.numeric(unclass(x)) && !is.factor(x)) {
    return(replace(as.numeric(unclass(x)), is.na(as_text(x, missing)), NA))
  }
  text <- gsub(if (decimal == ".") "[, ']|[+]$" else "[. ']|[+]$", "", as_text(x, missing))
  number <- suppressWarnings(as.numeric(chartr(",", ".", text)))
  if (any(unread <- is.na(number) & !is.na(text))) stop("not a number: ", text[unread][1])
  number
}
# Spellings that differ only by case or spaces count as the commonest of them.
as_category <- function(x, missing = character(), merge = TRUE, labels = character()) {
  text <- sub("^(-?[0-9]+)[.]0$", "\\1", as_label(x, missing))
  if (merge) text <- ave(text, code(text), FUN = function(t) c(names(which.max(table(t))), NA)[1])
  for (value in names(labels)) text[holds(x, value)] <- labels[[value]]
  as.character(text)
}
