# Turns the program's JSON into data frames and lists. JSON marks text, so no type is guessed.

parse_output <- function(output) {
  jsonlite::parse_json(output$text)
}

as_column <- function(cells) {
  cells[lengths(cells) == 0] <- NA
  column <- unlist(cells, use.names = FALSE)
  if (is.integer(column) || all(is.na(column))) as.double(column) else column
}

date_columns <- c("date", "first_date", "last_date")

as_frame <- function(rows) {
  if (length(rows) == 0) return(data.frame())
  header <- names(rows[[1]])
  cells <- matrix(unlist(rows, recursive = FALSE, use.names = FALSE), nrow = length(header))
  columns <- lapply(seq_along(header), function(i) as_column(cells[i, ]))
  names(columns) <- header
  is_dated <- header %in% date_columns & vapply(columns, is.character, NA)
  columns[is_dated] <- lapply(columns[is_dated], as.Date, "%Y-%m-%d")
  list2DF(columns)
}

# Returns a scenario file as a list. The program reads the TOML, since RcppTOML sorts keys, which
# reorders a grid, and cuts whole numbers such as seeds to 32 bits.
read_scenario <- function(path) {
  as_scenario(parse_output(call_program(c("convert", path))))
}

is_json_date <- function(x) {
  identical(names(x), "$date")
}

as_scenario <- function(x) {
  if (is_json_date(x)) return(as.Date(x[[1]]))
  if (!is.list(x)) return(if (is.integer(x)) as.double(x) else x)
  is_flat <- is.null(names(x)) && all(!vapply(x, is.list, NA) | vapply(x, is_json_date, NA))
  x[] <- lapply(x, as_scenario)
  if (is_flat && length(unique(lapply(x, class))) == 1) do.call(c, x) else x
}

# Returns a document's tables as data frames, its fields as values and its notes as text.
as_parts <- function(document) {
  parts <- lapply(document[names(document) != "notes"], function(part) {
    if (is.list(part)) as_frame(part) else as_column(list(part))
  })
  c(parts, list(notes = as.character(document[["notes"]])))
}
