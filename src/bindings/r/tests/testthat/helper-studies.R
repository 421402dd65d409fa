village <- function(...) {
  scenario <- list(model = "macdonald", kernel = "binomial", population = 50, days = 20,
                   replicates = 4, parameters = list(reproduction_rate = 2),
                   initial = list(prevalence = 0.2))
  changes <- list(...)
  scenario[names(changes)] <- changes
  scenario
}

treatment <- function(...) {
  list(name = "mda", type = "mass_treatment", ...)
}

run <- function(...) {
  fadeout::fadeout_run(..., threads = 1, quiet = TRUE)
}

# Returns the scenario as the program understood it.
understood <- function(...) {
  file <- withr::local_tempfile(fileext = ".h5")
  run(..., output = file)
  from_toml(fadeout:::call_program(c("export", file, "scenario"))$text)
}

from_toml <- function(lines) {
  file <- withr::local_tempfile(fileext = ".toml")
  fadeout:::write_utf8(lines, file)
  fadeout:::read_scenario(file)
}

expect_refusal <- function(code, message) {
  testthat::expect_error(code, message, class = "fadeout_input_error")
}

# Each name has a number of its own, since the program takes names that differ only in their
# punctuation for the same.
awkward_names <- function(count) {
  pieces <- c("\"", "'", "\\", " ", ",", ";", "=", "#", "$(x)", "`", "{", "}", "[", "]", "%s", "*",
              "\u00e9", "\u00d1", "\u4e2d", "\U0001F99F", "\\n", "NA", ".", "-", "@", "+", "|")
  drawn <- replicate(count, paste(sample(pieces, 4, replace = TRUE), collapse = ""))
  c("001", "NA", "TRUE", "1e5", "2020-01-01", "=1+1", "'=2+2", "S\u00e3o Tom\u00e9",
    paste0(trimws(drawn), "x", seq_len(count)))
}
