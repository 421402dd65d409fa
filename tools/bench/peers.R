# Times one run of another package's Imperial College model, with its set-up and daily output.
#
#     Rscript peers.R PACKAGE PEOPLE DAYS EIR
#
# It prints the seconds and the mean prevalence at ages 2 to 10, or nothing if R lacks the package.
words <- commandArgs(trailingOnly = TRUE)
if (!requireNamespace(words[1], quietly = TRUE)) quit()
people <- as.integer(words[2])
days <- as.integer(words[3])
eir <- as.numeric(words[4])

individuals <- function() {
  parameters <- malariasimulation::get_parameters(list(
    human_population = people,
    prevalence_rendering_min_ages = 730,
    prevalence_rendering_max_ages = 3650
  ))
  parameters <- malariasimulation::set_equilibrium(parameters, eir)
  series <- malariasimulation::run_simulation(days, parameters)
  mean(series$p_detect_lm_730_3650 / series$n_age_730_3650)
}

compartments <- function() {
  parameters <- malariasimple::get_parameters(
    stochastic = TRUE, n_days = days, human_pop = people,
    prevalence_rendering_min_ages = 730, prevalence_rendering_max_ages = 3650
  )
  parameters <- malariasimple::set_equilibrium(parameters, init_EIR = eir)
  series <- malariasimple::run_simulation(parameters)
  mean(series[, "n_detect_730_3650"] / series[, "n_730_3650"])
}

set.seed(1)
simulate <- list(malariasimulation = individuals, malariasimple = compartments)[[words[1]]]
seconds <- system.time(prevalence <- suppressMessages(simulate()))[["elapsed"]]
cat(seconds, prevalence, "\n")
