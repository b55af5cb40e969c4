# Writes adsl.csv and adtte.csv from `colon` in R's survival package. Run it here: Rscript derive.R
colon <- survival::colon
recurrence <- colon[colon$etype == 1, ]
death <- colon[colon$etype == 2, ]
stopifnot(identical(recurrence$id, death$id))

subject <- sprintf("COLON-%03d", recurrence$id)
words <- function(code, ...) c(...)[code]
adsl <- with(recurrence, data.frame(
  USUBJID = subject,
  TRT01P = words(as.integer(rx), "Observation", "Levamisole", "Levamisole + 5-FU"),
  TRT01PN = as.integer(rx),
  FASFL = "Y",
  AGE = age,
  AGEGR1 = ifelse(age < 65, "Under 65", "65 or over"),
  AGEGR1N = 1 + (age >= 65),
  SEX = words(sex + 1, "F", "M"),
  NODES = nodes,
  NODESGR1 = words(node4 + 1, "4 or fewer", "More than 4"),
  SURGINT = words(surg + 1, "Short", "Long"),
  EXTENT = words(extent, "Submucosa", "Muscle", "Serosa", "Contiguous structures"),
  DIFFER = words(differ, "Well", "Moderate", "Poor"),
  OBSTRUCT = words(obstruct + 1, "No", "Yes"),
  PERFOR = words(perfor + 1, "No", "Yes"),
  ADHERE = words(adhere + 1, "No", "Yes")
))

# A recurrence recorded on the day of death counts as a recurrence.
recurred <- recurrence$status == 1
died <- death$status == 1
died_first <- died & !recurred
stopifnot(recurrence$time[!recurred] == death$time[!recurred])

endpoint <- function(code, name, days, censored, event, reason) data.frame(
  USUBJID = subject, PARAMCD = code, PARAM = name, AVAL = days, AVALU = "DAYS",
  CNSR = as.integer(censored),
  EVNTDESC = ifelse(censored == 1, "Censored", event),
  CNSDTDSC = ifelse(censored == 1, reason, "")
)
first_event <- ifelse(recurred, "Recurrence", "Death without recurrence")
free <- "Alive without recurrence at last contact"
adtte <- rbind(
  endpoint("OS", "Overall survival", death$time, !died,
           ifelse(recurred, "Death after recurrence", "Death without recurrence"),
           ifelse(recurred, "Alive after recurrence at last contact", free)),
  endpoint("RFS", "Recurrence-free survival", recurrence$time, !(recurred | died),
           first_event, free),
  # CNSR is 2 for a death without recurrence, which competes with recurrence.
  endpoint("TTR", "Time to recurrence", recurrence$time, (!recurred) + died_first,
           first_event, free)
)

write.csv(adsl, "adsl.csv", row.names = FALSE, quote = FALSE, na = "")
write.csv(adtte, "adtte.csv", row.names = FALSE, quote = FALSE)
