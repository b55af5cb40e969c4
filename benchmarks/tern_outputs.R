# The peer's side of bench_outputs.py: Rscript tern_outputs.R ADTTE.csv FOLDER
suppressPackageStartupMessages(library(tern))
arguments <- commandArgs(trailingOnly = TRUE)
adtte <- read.csv(arguments[1], stringsAsFactors = TRUE)
adtte$TRTP <- relevel(adtte$TRTP, "Placebo")
adtte$ECOG <- factor(adtte$ECOG)
adtte$months <- adtte$AVAL / (365.25 / 12)
adtte$event <- adtte$CNSR == 0
dir.create(arguments[2], showWarnings = FALSE)
pdf(NULL) # where text is measured

strata <- c("REGION", "ECOG")
breslow <- control_coxph(ties = "breslow")
roles <- list(tte = "months", is_event = "event", arm = "TRTP")

summary_table <- function(subjects) {
  layout <- basic_table(show_colcounts = TRUE) |>
    split_cols_by("TRTP", ref_group = "Placebo") |>
    analyze_vars("event", .stats = "count_fraction") |>
    surv_time("months", is_event = "event", control = control_surv_time(conf_type = "log-log")) |>
    coxph_pairwise("months", is_event = "event", control = breslow, table_names = "plain") |>
    coxph_pairwise("months", is_event = "event", control = breslow, strata = strata,
                   table_names = "stratified")
  for (landmark in c(6, 12, 24)) {
    layout <- surv_timepoint(layout, "months", time_point = landmark, is_event = "event",
                             method = "both", table_names_suffix = as.character(landmark))
  }
  build_table(layout, subjects)
}

for (code in levels(adtte$PARAMCD)) {
  for (flag in c("ITTFL", "PPROTFL")) {
    subjects <- adtte[adtte$PARAMCD == code & adtte[[flag]] == "Y", ]
    path <- function(kind) file.path(arguments[2], paste0(kind, "-", code, "-", flag, ".pdf"))
    export_as_pdf(summary_table(subjects), file = path("summary"), landscape = TRUE)
    curves <- g_km(subjects, c(roles, list(strata = strata)), ci_ribbon = TRUE, annot_coxph = TRUE,
                   control_coxph_pw = breslow)
    ggplot2::ggsave(path("curves"), curves, width = 11, height = 8.5)
    subgroups <- extract_survival_subgroups(
      c(roles, list(subgroups = c("SEX", "AGEGR1", "REGION"))), subjects, control = breslow
    )
    columns <- c("n_tot", "n", "n_events", "median", "hr", "ci")
    forest <- tabulate_survival_subgroups(basic_table(), subgroups, columns, time_unit = "months")
    ggplot2::ggsave(path("forest"), g_forest(forest), width = 11, height = 8.5)
  }
}
