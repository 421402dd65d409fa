# The program's summary of a result, as data frames and as text.

summary.fadeout_result <- function(object, ...) {
  check_no_dots(...)
  folder <- new_folder()
  on.exit(remove_path(folder))
  words <- c("summary", result_path(object, folder), "--format=json")
  parts <- as_parts(parse_output(call_program(words, folder = folder, known = object$warnings)))
  structure(c(parts, list(warnings = object$warnings)), text = object$overview,
            class = "fadeout_summary")
}

print.fadeout_summary <- function(x, ...) {
  writeLines(c(split_lines(attr(x, "text")), sprintf("Warning: %s", x$warnings)))
  invisible(x)
}

as.data.frame.fadeout_summary <- function(x, row.names = NULL, optional = FALSE, ..., # nolint
                                          table = "points") {
  check_frame_arguments(row.names, ...)
  table_in(x, table)
}

table_in <- function(parts, table) {
  parts[[check_choice(table, names(Filter(is.data.frame, unclass(parts))), "table")]]
}
