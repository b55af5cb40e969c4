# --- Delimited text. Every cell is read as text; `footer` is the first line under the data.
read_text <- function(path, encoding, sep, header = 1, footer = Inf) {
  text <- iconv(list(bytes_of(path)), encoding, "UTF-8")
  lines <- strsplit(sub("^\ufeff", "", text), "\r\n|\r|\n")[[1]]
  lines <- lines[seq_along(lines) >= header & seq_along(lines) < footer]
  data <- read.csv(text = lines, sep = if (sep == " ") "" else sep, encoding = "UTF-8",
                   colClasses = "character", na.strings = character(), check.names = FALSE)
  data[rowSums(trimws(as.matrix(data)) != "") > 0, , drop = FALSE]
}
