# Adds the subject-level file's other columns.
join <- function(data, adsl, subject) {
  row <- match(as_text(column(data, subject)), as_text(column(adsl, subject)))
  cbind(data, rows(adsl, row)[!toupper(names(adsl)) %in% toupper(names(data))])
}
