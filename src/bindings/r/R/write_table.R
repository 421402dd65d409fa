# Writes a data frame as a CSV file for the program.

# Returns the path of a table that is given as a path, a data frame or a matrix.
table_path <- function(x, key, folder) {
  corner <- if (is.matrix(x)) corner_of(x, key) else ""
  if (is.matrix(x)) x <- as.data.frame(unclass(x))
  if (!is.data.frame(x)) return(absolute_path(x, key))
  # Each series of a scenario has the same key.
  stem <- sub("[.]file$", "", key)
  earlier <- sum(startsWith(list.files(folder), stem))
  path <- file.path(folder, paste0(stem, if (earlier > 0) paste0("-", earlier + 1), ".csv"))
  write_utf8(csv_lines(x, key, corner), path)
  path
}

# Returns the heading of a matrix's row names, by which the program sees that it is transposed.
corner_of <- function(x, key) {
  if (key != "movement.file") return("")
  if (is.null(colnames(x))) {
    reject("movement: the matrix has no names; give it the places' names with dimnames()")
  }
  sides <- c(names(dimnames(x)), "", "")
  if (!nzchar(sides[1]) && tolower(sides[2]) %in% c("from", "origin")) "destination" else sides[1]
}

# A list, such as the geometry of an sf table, becomes a text that the program takes for no number.
plain_column <- function(x) {
  is_list <- is.list(x) && !is.data.frame(x) && !is_date(x)
  if (is_list) rep("(a list)", length(x)) else plain_values(x)
}

csv_lines <- function(frame, key, corner) {
  if (ncol(frame) == 0) reject("%s: the data frame has no columns", key)
  header <- as_utf8(names(frame))
  labels <- as_utf8(row.names(frame))
  frame <- lapply(frame, plain_column)
  columns <- unname(Map(csv_cells, frame, sprintf("%s, column '%s'", key, header)))
  warn_of_missing(header[vapply(frame, anyNA, NA)], key)
  # Row numbers say nothing, unless they name the places of a matrix.
  if (!all(is_number_text(labels)) || all(labels %in% header)) {
    header <- c(as_utf8(corner), header)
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
