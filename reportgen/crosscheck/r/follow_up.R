# --- Median follow-up, from the curve in which being censored is the event
follow_up <- function(s, plan, method) for (group in unique(s$group)) for (level in plan$levels) {
  own <- s[s$group == group, ]
  found <- quantile_of(own$time, own$cause == 0, 0.5, method, level, plan)
  add(plan, group, "follow-up", found, "reverse-km", 0.5, level)
}
