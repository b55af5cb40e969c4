# Writes one data frame with a column of each class. Those of packages that may not be installed
# are built by hand, with the attributes that the packages give them.
library(survival)
days <- c(1.5, 7, 14)
as_class <- function(x, class, ...) structure(x, class = class, ...)
d <- data.frame(event = c(1, 0, 1), start = as.Date("2024-03-30"))

for (unit in c("secs", "mins", "hours", "days", "weeks")) {
  d[[paste0("t", substr(unit, 1, 1))]] <- `units<-`(as.difftime(days, units = "days"), unit)
}
d$hms <- as_class(days * 86400, c("hms", "difftime"), units = "secs")
d$itime <- as_class(as.integer(days * 86400), "ITime")
d$hmisc <- as_class(days / 7, "labelled", label = "Follow-up", units = "Week")
d$measured <- as_class(days * 24, "units", units = as_class(
  list(numerator = "h", denominator = character()), "symbolic_units"
))
duration <- setClass("Duration", contains = "numeric")
period <- setClass("Period", contains = "numeric", representation(
  year = "numeric", month = "numeric", day = "numeric", hour = "numeric", minute = "numeric"
))
none <- c(0, 0, 0)
d$duration <- duration(days * 86400)
d$period <- period(none, year = none, month = none, day = c(1, 7, 14), hour = c(12, 0, 0), minute = none)
d$asis <- I(days)
d$series <- ts(days)
d$scaled <- matrix(days)
d$listed <- as.list(days)
d$written <- as.character(days)
d$inner <- data.frame(a = days)
d$divided <- as.difftime(days, units = "days") / 7
d$monthly <- as.difftime(c(10, 45, 70), units = "days") / 30.4375

d$y <- Surv(days, d$event)
d$timed <- Surv(d$th, d$event)
d$states <- Surv(days, factor(c("relapse", "none", "death"), c("none", "relapse", "death")))
d$entry <- Surv(none, days, d$event)

ends <- c("2024-03-31 23:30", "2024-04-01 00:00", "2024-04-02 12:00")
d$date <- as_class(as.integer(as.Date(ends)), c("IDate", "Date"))
d$zoned <- as.POSIXct(ends, tz = "Asia/Tokyo")
d$parts <- as.POSIXlt(ends, tz = "America/Chicago")
d$chron <- as_class(as.numeric(as.Date(ends)), c("dates", "times"), origin = c(1, 1, 1970))
d$sas <- structure((as.numeric(as.Date(ends)) + 3653) * 86400, format.sas = "E8601DN")

bits <- function(low, high) readBin(writeBin(c(rbind(low, high)), raw(), endian = "little"), "double", 3, endian = "little")
d$big <- as_class(bits(c(5L, 0L, 0L), c(0L, NA, 1L)), "integer64")
d$ranged <- as_class(c(1, 98, 2), "haven_labelled_spss", na_range = c(90, Inf))
d$coded <- as_class(c("a", "?", "b"), "haven_labelled_spss", na_values = "?", labels = c(A = "a"))
d$gappy <- as.character(c(1L, NA, 2L))
d$level <- addNA(factor(c("x", NA, "y")))

d$latin <- iconv(c("Contr\u00f4le", "Trait\u00e9", "Trait\u00e9"), "UTF-8", "latin1")
d$native <- vapply(list(c(0xb6, 0xd4, 0xd5, 0xd5), c(0xca, 0xd4, 0xd1, 0xe9))[c(1, 2, 2)],
                   function(bytes) rawToChar(as.raw(bytes)), "")

d$complex <- 1i * days
d$raw <- as.raw(1:3)
d$nested <- list(1:2, mean, globalenv())
d$never <- as_class(c(Inf, -Inf, 1e12), "Date")
d$nowhere <- as_class(days, c("POSIXct", "POSIXt"), tzone = "Nowhere/Known")
saveRDS(d, "classes.rds")
saveRDS(list(adsl = data.frame(x = 1), adtte = data.frame(AVAL = 4, CNSR = 0)), "list.rds")
saveRDS(cbind(AVAL = 4, CNSR = 0), "matrix.rds")
saveRDS(structure( # as foreign::read.spss returns it
  list(AVAL = c(1, 2, 3), CNSR = none, grade = factor(c("Good", "Unknown", "8"))),
  label.table = list(NULL, NULL, c(Unknown = 9, Good = 1)),
  missings = list(list(type = "none"), list(type = "none"), list(type = "range+1", value = 7:9))
), "foreign.rds")
saveRDS(d$y, "surv.rds")
saveRDS(data.frame(y = d$y, arm = c("A", "B", "B")), "one.rds", ascii = TRUE)
