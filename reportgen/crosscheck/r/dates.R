# --- Dates as days since 1970. A bare number counts days, or if huge seconds, from `origin`.
as_days <- function(x, missing = character(), order = "%d %m %Y", origin = "1899-12-30") {
  if (inherits(x, c("POSIXt", "Date"))) x <- format(x, "%Y-%m-%d")
  if (!is.null(attr(x, "format.sas"))) origin <- "1960-01-01"
  text <- sub("[T ,:] *[0-9]{1,2}:[0-9]{2}.*", "", as_text(x, missing)) # without the time of day
  count <- suppressWarnings(as.numeric(replace(text, grepl("^[0-9]{8}$", text), NA)))
  month <- paste0("(", paste(month.abb, collapse = "|"), ")")
  order <- ifelse(grepl(month, text, TRUE), "%d %m %Y", order)
  order[grepl(paste0("^[^0-9]*", month), text, TRUE)] <- "%m %d %Y"
  for (m in 1:12) text <- sub(paste0(month.abb[m], "[a-z]*"), sprintf(" %d ", m), text, TRUE)
  text <- trim(gsub("[^0-9]+", " ", sub("^([0-9]{4})([0-9]{2})([0-9]{2})$", "\\1 \\2 \\3", text)))
  order[grepl("^[0-9]{4}", text)] <- "%Y %m %d"
  days <- as.numeric(as.Date(text, ifelse(grepl("[0-9]{4}", text), order, tolower(order))))
  counted <- floor(ifelse(count > 1e8, count / 86400, count)) + as.numeric(as.Date(origin))
  days <- ifelse(is.na(count), days, counted)
  if (any(unread <- is.na(days) & !is.na(text))) stop("not a date: ", x[unread][1])
  days
}
