# The program's summary of a result, as data frames and as text.

summary.fadeout_result <- function(object, ..., all = FALSE) {
  check_no_dots(...)
  check_flag(all, "all")
  folder <- new_folder()
  on.exit(remove_path(folder))
  path <- result_path(object, folder)
  ask <- function(option) {
    call_program(c("summary", path, option), folder = folder, known = object$warnings)
  }
  parts <- as_parts(parse_output(ask("--format=json")))
  text <- if (all) ask("--all")$text else object$overview
  text <- sub("`fadeout summary FILE --all`", "summary(result, all = TRUE)", text, fixed = TRUE)
  text <- sub("`fadeout allocate FILE --budget B`", "fadeout_allocate(result, budget)", text,
              fixed = TRUE)
  structure(c(parts, list(warnings = object$warnings)), text = text, class = "fadeout_summary")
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
