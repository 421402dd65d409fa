# Reads a table that the program has written by column. No text is parsed, so it is fast and exact.

read_columns <- function(path) {
  connection <- file(path, "rb")
  on.exit(close(connection))
  numbers <- function(count) readBin(connection, "double", count)
  texts <- function(count) {
    own <- readBin(connection, "character", count)
    Encoding(own) <- "UTF-8"
    own
  }
  size <- numbers(2)
  columns <- list()
  for (i in seq_len(size[1])) {
    head <- texts(2)
    levels <- texts(numbers(1))
    values <- numbers(size[2])
    values[is.nan(values)] <- NA
    if (head[1] %in% date_columns) levels <- as.Date(levels, "%Y-%m-%d")
    columns[[i]] <- switch(head[2], number = values, flag = values == 1, text = levels[values])
    names(columns)[i] <- head[1]
  }
  list2DF(columns)
}
