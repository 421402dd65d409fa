# Fits a scenario to observations.

fadeout_fit <- function(scenario, set = list(), output = NULL, samples = NULL, threads = NULL,
                        ranks = NULL, launcher = NULL, max_time = NULL, quiet = FALSE) {
  run_study(
    "fit", scenario, set, output, threads, launcher_words(ranks, launcher), max_time, quiet,
    more_words = function(path) {
      c(path_word("draws", draws_path(path)), option_word("samples", samples), "--format=json")
    },
    collect = function(path, said, folder) {
      new_fit(path, said, has_draws = is.null(samples) || as.numeric(as.character(samples)) > 0)
    }
  )
}

draws_path <- function(output) {
  paste0(sub("[.]toml$", "", output, useBytes = TRUE), "-draws.csv")
}

new_fit <- function(path, said, has_draws) {
  document <- parse_output(said)
  keys <- names(document$estimates)
  document$estimates <- Map(function(key, row) c(list(key = key), row), keys, document$estimates)
  fit <- as_parts(document)
  fit$scenario <- read_scenario(path)
  if (has_draws) fit$draws <- read_draws(draws_path(path), keys)
  fit$warnings <- said$warnings
  structure(fit, class = "fadeout_fit")
}

read_draws <- function(path, keys) {
  values <- matrix(parse_numbers(readLines(path)[-1]), nrow = length(keys))
  list2DF(structure(lapply(seq_along(keys), function(i) values[i, ]), names = keys))
}

as.data.frame.fadeout_fit <- function(x, row.names = NULL, optional = FALSE, ..., # nolint
                                      table = "estimates") {
  check_frame_arguments(row.names, ...)
  table_in(x, table)
}

summary.fadeout_fit <- function(object, ...) {
  check_no_dots(...)
  object$estimates
}

print.fadeout_fit <- function(x, ...) {
  writeLines("Estimates, with their 95% intervals:")
  print(x$estimates, digits = 4, row.names = FALSE)
  writeLines(c(sprintf("Deviance %.4g, with %g degrees of freedom.", x$deviance,
                       x$degrees_of_freedom), x$notes, sprintf("Warning: %s", x$warnings)))
  invisible(x)
}
