# --- A file's bytes, unpacked if it is compressed
bytes_of <- function(path) {
  file <- gzfile(path, "rb")
  on.exit(close(file))
  bytes <- raw()
  while (length(more <- readBin(file, "raw", 1e7))) bytes <- c(bytes, more)
  bytes
}
