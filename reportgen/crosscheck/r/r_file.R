# --- R's own files
read_r <- function(path, name = NULL) {
  found <- suppressWarnings(tryCatch(mget(load(path)), error = function(e) readRDS(path)))
  if (!is.data.frame(found)) found <- if (is.null(name)) Filter(is.data.frame, found)[[1]] else found[[name]]
  data <- as.data.frame(found)
  for (k in seq_along(data)) data[[k]] <- plain_column(data[[k]])
  data
}
# Without the packages that wrote them: 64-bit integers, and SPSS's codes for a missing value.
plain_column <- function(x) {
  if (inherits(x, "integer64")) {
    bytes <- writeBin(as.vector(unclass(x)), raw(), endian = "little")
    words <- matrix(readBin(bytes, "integer", 4 * length(x), 2, FALSE, "little"), 4)
    words[4, ] <- words[4, ] - 65536 * (words[4, ] >= 32768)
    whole <- colSums(words * 65536^(0:3))
    return(replace(whole, whole == -2^63, NA))
  }
  if (!inherits(x, "haven_labelled")) return(x)
  x <- unclass(x)
  ends <- c(attr(x, "na_range"), NA, NA)
  x[which(x %in% attr(x, "na_values") | x >= ends[1] & x <= ends[2])] <- NA
  x
}
