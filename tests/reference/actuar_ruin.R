# Writes actuar_ruin.csv: ruin for ever with phase-type claims and waits, by actuar's ruin().
# Run it in this folder with: Rscript actuar_ruin.R

suppressPackageStartupMessages(library(actuar))

# Each law as ruinx writes it, with its initial vector and its generator.
law <- function(text, initial, ...) {
  list(text = text, prob = initial, rates = matrix(c(...), length(initial), byrow = TRUE))
}
laws <- list(
  exponential = law("Exponential(0.5)", 1, -0.5),
  erlang = law("Gamma(3, 2)", c(1, 0, 0), -2, 2, 0, 0, -2, 2, 0, 0, -2),
  mixed = law("Mixture([Exponential(3), Exponential(0.25)], [0.8, 0.2])",
              c(0.8, 0.2), -3, 0, 0, -0.25),
  cyclic = law("PhaseType([0.5, 0.25, 0.25], [[-4, 2, 1], [0.5, -1, 0.25], [1, 1, -3]])",
               c(0.5, 0.25, 0.25), -4, 2, 1, 0.5, -1, 0.25, 1, 1, -3)
)
mean_of <- function(x) mphtype(1, x$prob, x$rates)
capitals <- c(0, 1, 10, 50)
rows <- list()

for (claims in laws) for (waits in laws) for (loading in c(0.1, 1)) {
  premium <- (1 + loading) * mean_of(claims) / mean_of(waits)
  if (identical(waits, laws$exponential)) {
    model <- sprintf("CramerLundberg(%s, rate=0.5, loading=%g)", claims$text, loading)
    psi <- ruin("phase-type", claims[-1], "exponential", list(rate = 0.5), premium)
  } else {
    # The waits are measured in premium earned, so that the premium rate is 1. With these waits
    # and another rate, actuar 3.3-2 gives a figure that changes with the unit of time.
    model <- sprintf("SparreAndersen(%s, %s, loading=%g)", claims$text, waits$text, loading)
    earned <- list(prob = waits$prob, rates = waits$rates / premium)
    psi <- ruin("phase-type", claims[-1], "phase-type", earned, 1, tol = 1e-14, maxit = 10000)
  }
  rows[[model]] <- data.frame(model, u = capitals, psi = signif(psi(capitals), 12))
}

write.csv(do.call(rbind, rows), "actuar_ruin.csv", row.names = FALSE)
