# A result, and the file behind it.

fadeout_open <- function(file) {
  new_result(absolute_path(file, "file"), is_saved = TRUE)
}

new_result <- function(path, is_saved, folder = NULL, known = character()) {
  overview <- call_program(c("summary", path), folder = folder, known = known)
  warnings <- union(known, overview$warnings)
  result <- list(file = if (is_saved) path, points = export_table(path, "points", warnings),
                 warnings = warnings, overview = overview$text)
  # A result carries its file with it, unless that is large and will outlast this R process.
  is_temporary <- startsWith(normalizePath(path), paste0(normalizePath(tempdir()), "/"))
  if (is_temporary || file.size(path) <= getOption("fadeout.max_bytes", 5e7)) {
    result$bytes <- read_bytes(path)
  } else {
    result$stamp <- file_stamp(path)
    result$checksum <- unname(tools::md5sum(path))
  }
  structure(result, class = "fadeout_result")
}

file_stamp <- function(path) {
  c(file.size(path), file.mtime(path))
}

# Returns the path of a result's file. It is written into `folder` if the result carries it.
result_path <- function(result, folder) {
  path <- result[["file"]]
  if (!is.null(result[["bytes"]])) {
    path <- file.path(folder, if (is.null(path)) "result.h5" else basename(path))
    writeBin(result$bytes, path)
  } else if (!file.exists(path)) {
    reject("%s is gone; if it has moved, open it with fadeout_open()", path)
  } else if (!identical(file_stamp(path), result$stamp) && tools::md5sum(path) != result$checksum) {
    reject("%s has changed since this result was made; open it with fadeout_open()", path)
  }
  path
}

export_table <- function(path, table, known, folder = NULL) {
  columns <- tempfile("fadeout-")
  on.exit(unlink(columns))
  words <- c("export", path, table, "--format=binary", path_word("output", columns))
  call_program(words, folder = folder, known = known)
  read_columns(columns)
}

is_solution <- function(result) {
  all(c("value", "status") %in% names(result$points))
}

result_tables <- c("points", "series", "replicates", "samples", "sensitivity", "places",
                   "place_series", "calibration", "burden", "years", "costs", "burden_totals",
                   "information", "answer")

# The generic function sets the names of the first three arguments.
as.data.frame.fadeout_result <- function(x, row.names = NULL, optional = FALSE, ..., # nolint
                                         table = "points") {
  check_frame_arguments(row.names, ...)
  if (check_choice(table, result_tables, "table") == "points") return(x$points)
  folder <- new_folder()
  on.exit(remove_path(folder))
  export_table(result_path(x, folder), table, x$warnings, folder)
}

# data.frame() and write.csv() pass stringsAsFactors to every method.
check_frame_arguments <- function(row_names, ..., stringsAsFactors = FALSE) { # nolint
  if (!is.null(row_names)) reject("give the table by name, as in table = \"series\"")
  check_no_dots(...)
}

print.fadeout_result <- function(x, ...) {
  lines <- split_lines(x$overview)
  # Print up to the end of the first table, whose columns are two spaces apart.
  is_past_table <- !nzchar(lines) & cumsum(grepl("  ", lines, fixed = TRUE)) > 0
  shown <- min(length(lines), which(is_past_table) - 1, 31)
  writeLines(lines[seq_len(shown)])
  if (shown < length(lines)) writeLines("\nsummary() has more.")
  writeLines(sprintf("Warning: %s", x$warnings))
  invisible(x)
}
