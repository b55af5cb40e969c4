# Days since any fixed day; only differences are used.
as_days <- function(x, missing = character(), order = "%d %m %Y") {
  if (inherits(x, "POSIXt")) x <- as.Date(format(x, "%Y-%m-%d"))
  if (is.numeric(unclass(x)) && !is.factor(x)) return(as_number(x, missing))
  text <- sub("[T ][0-9]+:.*", "", as_text(x, missing))
  for (m in 1:12) text <- sub(paste0(month.abb[m], "[a-z]*"), sprintf(" %d ", m), text, TRUE)
  text <- trim(gsub("[^0-9]+", " ", sub("^([0-9]{4})([0-9]{2})([0-9]{2})$", "\\1 \\2 \\3", text)))
  order <- ifelse(grepl("^[0-9]{4}", text), "%Y %m %d", order)
  days <- as.numeric(as.Date(text, ifelse(grepl("[0-9]{4}", text), order, tolower(order))))
  if (any(unread <- is.na(days) & !is.na(text))) stop("not a date: ", x[unread][1])
  days
}
