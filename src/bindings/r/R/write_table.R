# Writes a data frame as a CSV file for the program.

# Returns the path of a table that is given as a path, a data frame or a matrix.
table_path <- function(x, key, folder) {
  if (is.matrix(x)) x <- as.data.frame(unclass(x))
  if (!is.data.frame(x)) return(absolute_path(x, key))
  # Each series of a scenario has the same key.
  stem <- sub("[.]file$", "", key)
  earlier <- sum(startsWith(list.files(folder), stem))
  path <- file.path(folder, paste0(stem, if (earlier > 0) paste0("-", earlier + 1), ".csv"))
  write_utf8(csv_lines(x, key), path)
  path
}

csv_lines <- function(frame, key) {
  if (ncol(frame) == 0) reject("%s: the data frame has no columns", key)
  header <- as_utf8(names(frame))
  columns <- unname(Map(csv_cells, frame, sprintf("%s, column '%s'", key, header)))
  warn_of_missing(header[vapply(frame, anyNA, NA)], key)
  labels <- as_utf8(row.names(frame))
  # Row numbers say nothing, unless they name the places of a matrix.
  if (!all(is_number_text(labels)) || all(labels %in% header)) {
    header <- c("", header)
    columns <- c(list(csv_quote(labels)), columns)
  }
  c(paste(csv_quote(header), collapse = ","), do.call(paste, c(columns, sep = ",")))
}

csv_quote <- function(text) {
  sprintf("\"%s\"", gsub("\"", "\"\"", text, fixed = TRUE))
}

csv_cells <- function(x, name) {
  text <- value_text(x, name)
  # The added zero keeps the program from reading 1.234 as a count of 1,234.
  cells <- if (is.numeric(x)) sub("^(-?[1-9][0-9]*[.][0-9]{3})$", "\\10", text) else csv_quote(text)
  ifelse(is.na(text), "", cells)
}

# The program gives some empty cells a meaning, which an NA that came by accident does not have.
warn_of_missing <- function(columns, key) {
  if (length(columns) == 0) return()
  meaning <- if (key == "places.file") ", where a place keeps the scenario's value" else ""
  warn(sprintf("%s has NA in %s; each is read as an empty cell%s", key,
               paste0("'", columns, "'", collapse = ", "), meaning))
}
