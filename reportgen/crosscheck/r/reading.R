# --- From columns to times, events and categories. `missing` holds the file's codes for no value.
trim <- function(x) {
  one_line <- trimws(gsub(" *[\t-\r][\t-\r ]*", " ", x), whitespace = "[\\h\\v]")
  sub('^="(.*)"$', "\\1", one_line) # how some exports protect leading zeros
}
column <- function(data, name) {
  key <- function(text) gsub("[ _.-]", "", toupper(trim(text)))
  found <- match(name, trim(names(data)), nomatch = match(key(name), key(names(data))))
  if (is.na(found) && grepl("xx", name)) { # ADaM's TRTxxP: the arm in each row's own period
    period <- as_text(column(data, if ("APERIOD" %in% key(names(data))) "APERIOD" else "APERIODC"))
    period <- pmax(as.numeric(sub("^[^0-9]*([0-9]{0,2}).*", "0\\1", period)), 1, na.rm = TRUE)
    own <- sprintf(sub("xx", "%02d", name), period)
    return(vapply(seq_along(own), function(row) as_label(column(data, own[row])[row]), ""))
  }
  if (is.na(found)) stop("the data have no column ", name)
  data[[found]]
}
# Unlike data[keep, ], this keeps each column's labels and formats.
rows <- function(data, keep) {
  kept <- data[keep, , drop = FALSE]
  for (k in seq_along(data)) for (name in c("labels", "format.sas")) {
    attr(kept[[k]], name) <- attr(data[[k]], name, exact = TRUE)
  }
  kept
}
as_text <- function(x, missing = character()) {
  x <- if (is.factor(x)) as.character(x) else as.vector(unclass(x))
  text <- if (is.numeric(x)) sprintf("%.15g", x) else trim(as.character(x))
  replace(text, is.na(x) | code(text) %in% c("", code(missing)), NA)
}
as_label <- function(x, missing = character()) {
  text <- as_text(x, missing)
  labels <- attr(x, "labels", exact = TRUE)
  found <- match(text, as_text(labels), incomparables = NA)
  ifelse(is.na(found), text, trim(names(labels))[found])
}
# Codes match whatever their letter case, and 1.0 matches 1.
code <- function(text) {
  number <- suppressWarnings(as.numeric(text))
  ifelse(is.na(text), "", ifelse(is.na(number), tolower(gsub("\\s", "", text)), number))
}
holds <- function(x, values, missing = character(), spelling = code) {
  among <- function(text) spelling(replace(text, is.na(text), "")) %in% spelling(values)
  among(as_text(x)) | among(as_label(x)) | among(as_text(x, missing))
}

as_number <- function(x, missing = character(), decimal = ".") {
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
as_category <- function(x, missing = character(), merge = TRUE, labels = character(), first = NULL) {
  text <- as_label(x, missing)
  if (all(grepl("^-?[0-9]+([.,]0)?$", na.omit(text)))) text <- sub("[.,]0$", "", text)
  if (merge) text <- ave(text, code(text), FUN = function(t) c(names(which.max(table(t))), NA)[1])
  for (value in names(labels)) text[holds(x, value)] <- labels[[value]]
  if (is.null(first)) as.character(text) else factor(text, union(first, na.omit(text)))
}
