# Fits a scenario to observations.

fadeout_fit <- function(scenario, set = list(), output = NULL, samples = NULL, threads = NULL,
                        ranks = NULL, launcher = NULL, max_time = NULL, quiet = FALSE) {
  # Without an output, a posterior lasts as long as the session, since the forecast needs it.
  posterior <- if (is.null(output)) {
    tempfile("fadeout-posterior-", fileext = ".h5")
  } else {
    beside(absolute_path(output, "output"), "-posterior.h5")
  }
  run_study(
    "fit", scenario, set, output, threads, launcher_words(ranks, launcher), max_time, quiet,
    more_words = function(path) {
      c(path_word("draws", beside(path, "-draws.csv")), path_word("posterior", posterior),
        option_word("samples", samples), "--format=json")
    },
    collect = function(path, said, folder) {
      fit <- new_fit(path, said)
      if (!is.null(fit[["log_evidence"]])) return(with_posterior(fit, posterior))
      if (is.null(samples) || as.numeric(as.character(samples)) > 0) {
        fit$draws <- read_draws(beside(path, "-draws.csv"), fit$estimates$key)
      }
      fit
    }
  )
}

beside <- function(output, ending) {
  paste0(sub("[.]toml$", "", output, useBytes = TRUE), ending)
}

new_fit <- function(path, said) {
  document <- parse_output(said)
  keys <- names(document$estimates)
  document$estimates <- Map(function(key, row) c(list(key = key), row), keys, document$estimates)
  fit <- as_parts(document)
  fit$scenario <- read_scenario(path)
  fit$warnings <- said$warnings
  structure(fit, class = "fadeout_fit")
}

with_posterior <- function(fit, path) {
  fit$file <- fit$scenario$uncertainty$file <- path
  fit$draws <- as_frame(parse_output(call_program(c("export", path, "draws", "--format=json"))))
  class(fit) <- c("fadeout_posterior", class(fit))
  fit
}

# The two samplers take turns among the draws. A district's key has its name in brackets.
as_draws.fadeout_posterior <- function(x, ...) { # nolint
  draws <- x$draws
  if (!is.null(draws[["district"]])) {
    parts <- split(draws[-(1:2)], factor(draws$district, unique(draws$district)))
    named <- Map(function(own, name) stats::setNames(own, paste0(names(own), "[", name, "]")),
                 parts, names(parts))
    draws <- list2DF(do.call(c, unname(named)))
  }
  draws$.chain <- rep_len(1:2, nrow(draws))
  draws$.iteration <- (seq_len(nrow(draws)) + 1) %/% 2
  posterior::as_draws_df(draws[order(draws$.chain), ])
}

print.fadeout_posterior <- function(x, ...) {
  writeLines(x$answer$text[x$answer$part == "lead"])
  print(x$estimates[c("key", "value", "low", "high", "r_hat")], digits = 4, row.names = FALSE)
  writeLines(c(sprintf("Log evidence %.4g.", x$log_evidence), x$notes,
               sprintf("Warning: %s", x$warnings)))
  invisible(x)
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
