# Validates a scenario without running it.

fadeout_check <- function(scenario, set = list(), threads = NULL, quiet = FALSE) {
  folder <- new_folder()
  on.exit(remove_path(folder))
  words <- c("check", scenario_words(scenario, set, folder), option_word("threads", threads),
             "--format=json")
  said <- call_program(words, folder = folder, quiet = check_flag(quiet, "quiet"))
  structure(c(as_parts(parse_output(said)), list(warnings = said$warnings)),
            class = "fadeout_check")
}

as.data.frame.fadeout_check <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  check_frame_arguments(row.names, ...)
  list2DF(unclass(x)[!names(x) %in% c("notes", "warnings")])
}

print.fadeout_check <- function(x, ...) {
  values <- vapply(as.data.frame(x), format, "", digits = 3, big.mark = ",", decimal.mark = ".")
  writeLines(c(paste(format(names(values)), values), x$notes, sprintf("Warning: %s", x$warnings)))
  invisible(x)
}
