# --- R's own files
read_r <- function(path, name = NULL) {
  found <- suppressWarnings(tryCatch(mget(load(path)), error = function(e) readRDS(path)))
  if (is.data.frame(found)) return(as.data.frame(found))
  as.data.frame(if (is.null(name)) Filter(is.data.frame, found)[[1]] else found[[name]])
}
