# Writes a scenario, or one value of it, as TOML. Data frames go into `folder` as CSV files.

# An equals sign is escaped too, since the program splits `--set KEY=VALUE` at the last one.
toml_string <- function(text) {
  vapply(text, USE.NAMES = FALSE, FUN.VALUE = "", function(one) {
    codes <- utf8ToInt(one)
    is_plain <- codes >= 32 & codes < 127 & !codes %in% utf8ToInt("\"\\=")
    parts <- ifelse(is_plain, intToUtf8(codes, multiple = TRUE), sprintf("\\U%08X", codes))
    paste0("\"", paste(parts, collapse = ""), "\"")
  })
}

toml_list <- function(items) {
  paste0("[", paste(items, collapse = ", "), "]")
}

toml_items <- function(x, key) {
  text <- value_text(x, key)
  if (anyNA(text)) reject("%s: a value is missing (NA); give one, or leave the key out", key)
  if (stays_text(x, key, text)) return(toml_string(text))
  if (is.factor(x)) return(label_numbers(text))
  if (is_date(x) && any(nchar(text) > 10)) {
    reject("%s: expected a date without a time of day; use as.Date()", key)
  }
  text
}

stays_text <- function(x, key, text) {
  has_form(key, "text") || is.character(x) || (is.factor(x) && !all(is_number_text(text)))
}

# Labels such as "007" and ".5" are numbers to R, and are respelt for TOML.
label_numbers <- function(labels) {
  labels <- sub("^[+]?(-?)0*([0-9])", "\\1\\2", labels)
  sub("[.]($|[eE])", "\\1", sub("^[+]?(-?)[.]", "\\10.", labels))
}

toml_members <- function(x, key, folder) {
  x <- check_names(x, key)
  vapply(seq_along(x), FUN.VALUE = "", function(i) {
    value <- toml_value(x[[i]], paste0(key, ".", names(x)[i]), folder)
    paste(toml_string(names(x)[i]), "=", value)
  })
}

toml_value <- function(x, key, folder) {
  if (is.null(x)) reject("%s: the value is NULL; give one, or leave the key out", key)
  if (is_file(x, key) && is_several_paths(x)) x <- as.list(x)
  if (is_file(x, key)) return(toml_string(as_utf8(table_path(x, key, folder))))
  toml_plain(if (has_form(key, "pairs")) as_pairs(x) else x, key, folder)
}

toml_plain <- function(x, key, folder) {
  if (is.data.frame(x)) reject("%s: a data frame cannot stand here; give a list", key)
  if (is_table_vector(x, key)) x <- as.list(x)
  if (is.list(x) && !is_date(x)) toml_nested(x, key, folder) else toml_vector(x, key)
}

is_several_paths <- function(x) {
  is.character(x) && is.null(dim(x)) && length(x) > 1
}

is_file <- function(x, key) {
  has_form(key, "file") && (is.data.frame(x) || !is.list(x))
}

# The program takes a single value for a list of one.
toml_vector <- function(x, key) {
  items <- toml_items(x, key)
  if (length(items) != 1 || inherits(x, "AsIs")) toml_list(items) else items
}

# A list with names is a table, and one without them is a list of values.
toml_nested <- function(x, key, folder) {
  if (!is.null(names(x))) {
    return(paste0("{", paste(toml_members(x, key, folder), collapse = ", "), "}"))
  }
  toml_list(vapply(x, FUN.VALUE = "", function(item) {
    if (is_file(item, key)) return(toml_value(item, key, folder))
    if (is.list(item) && !is.data.frame(item)) return(toml_nested(item, key, folder))
    items <- toml_items(item, key)
    if (length(items) == 1) items else toml_list(items)
  }))
}

as_pairs <- function(x) {
  if (is.data.frame(x)) return(lapply(rows_of(x), unname))
  if (is.matrix(x)) return(lapply(seq_len(nrow(x)), function(row) x[row, ]))
  if (is.list(x)) unname(x) else if (length(x) == 0) list() else list(x)
}

rows_of <- function(frame) {
  lapply(seq_len(nrow(frame)), function(row) lapply(frame, `[[`, row))
}

# Expands the short forms that a scenario's top level allows.
full_form <- function(x, key) {
  if (has_form(key, "file table") && (is.data.frame(x) || is.matrix(x))) return(list(file = x))
  if (!has_form(key, "tables")) return(x)
  if (is.data.frame(x)) rows_of(x) else if (is.list(x) && !is.null(names(x))) list(x) else x
}

scenario_toml <- function(scenario, folder) {
  scenario <- check_names(scenario, "the scenario")
  vapply(names(scenario), USE.NAMES = FALSE, FUN.VALUE = "", function(key) {
    x <- full_form(scenario[[key]], key)
    is_empty_table <- identical(x, list()) && is_table_key(key)
    paste(toml_string(key), "=", if (is_empty_table) "{}" else toml_value(x, key, folder))
  })
}
