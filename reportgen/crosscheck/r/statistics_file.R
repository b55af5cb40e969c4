# --- SAS, Stata and SPSS files, by the haven package or, for a transport file, by foreign
read_statistics <- function(path, reader, encoding = NULL, member = NULL) {
  writeBin(bytes_of(path), copy <- tempfile())
  if (reader != "read_xpt") {
    return(as.data.frame(getExportedValue("haven", reader)(copy, encoding = encoding)))
  }
  members <- tryCatch(foreign::read.xport(copy, check.names = FALSE), error = function(e) NULL)
  data <- if (is.null(members)) as.data.frame(haven::read_xpt(copy)) else members
  if (!is.data.frame(data)) data <- data[[member]]
  recode <- function(x) if (is.character(x)) iconv(x, c(encoding, "UTF-8")[1], "UTF-8", "") else x
  replace(data, TRUE, lapply(data, recode))
}
