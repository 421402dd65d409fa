# Turns the program's JSON into data frames. JSON marks what is text, so no type is guessed.

parse_output <- function(output) {
  jsonlite::parse_json(output$text)
}

as_column <- function(cells) {
  cells[lengths(cells) == 0] <- NA
  column <- unlist(cells, use.names = FALSE)
  if (is.integer(column) || all(is.na(column))) as.double(column) else column
}

as_frame <- function(rows) {
  if (length(rows) == 0) return(data.frame())
  header <- names(rows[[1]])
  cells <- matrix(unlist(rows, recursive = FALSE, use.names = FALSE), nrow = length(header))
  columns <- lapply(seq_along(header), function(i) as_column(cells[i, ]))
  names(columns) <- header
  if (is.character(columns[["date"]])) columns[["date"]] <- as.Date(columns[["date"]], "%Y-%m-%d")
  list2DF(columns)
}

# Returns a document's tables as data frames, its fields as values and its notes as text.
as_parts <- function(document) {
  parts <- lapply(document[names(document) != "notes"], function(part) {
    if (is.list(part)) as_frame(part) else as_column(list(part))
  })
  c(parts, list(notes = as.character(document[["notes"]])))
}
