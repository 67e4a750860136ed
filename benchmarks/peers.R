# Rscript peers.R PEER FILE: fits a table that `peers.py` wrote, and prints the seconds and the estimates.
arguments <- commandArgs(TRUE)
table <- read.csv(arguments[2])
x <- as.matrix(table[, startsWith(names(table), "x")])
suppressMessages(library(if (arguments[1] == "coxph") "survival" else "lme4", character.only = TRUE))

estimate <- function() {
  model <- switch(arguments[1],
    coxph = coxph(Surv(y) ~ x + strata(who), table, ties = "efron"),
    lmer = lmer(y ~ 0 + x + (1 | who), table, REML = FALSE),
    glmer = glmer(y ~ 0 + x + (1 | who), table, binomial("probit"), nAGQ = 12)
  )
  vcov(model)
  if (arguments[1] == "coxph") coef(model) else fixef(model)
}

seconds <- c()
while (sum(seconds) < 5) seconds <- c(seconds, system.time(estimates <- estimate())[["elapsed"]])
cat(sprintf("[%.4f, [%s]]\n", min(seconds), paste(sprintf("%.10f", estimates), collapse = ", ")))
