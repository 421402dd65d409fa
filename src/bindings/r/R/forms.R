# Asks the program what a key of a scenario holds, where R's own types leave that open.

forms_by_program <- new.env()

# Returns a regular expression for each form that `fadeout keys` lists.
key_forms <- function() {
  program <- find_program()
  if (is.null(forms_by_program[[program]])) {
    rows <- as_frame(parse_output(call_program(c("keys", "--format=json")))$forms)
    patterns <- gsub("**", ".+", gsub(".", "[.]", rows$key, fixed = TRUE), fixed = TRUE)
    patterns <- gsub("*", "[^.]+", patterns, fixed = TRUE)
    forms_by_program[[program]] <- lapply(split(patterns, rows$form), function(own) {
      paste0("^(", paste(own, collapse = "|"), ")$")
    })
  }
  forms_by_program[[program]]
}

# `key` is dotted and has no positions, as in "intervention.name".
has_form <- function(key, form) {
  grepl(key_forms()[[form]], key)
}

is_table_key <- function(key) {
  has_form(key, "table") || has_form(key, "file table")
}

# Tells whether a vector's names are keys, as in c(min = 0, max = 1), and not mere labels.
is_table_vector <- function(x, key) {
  if (!is.atomic(x) || is.null(names(x))) return(FALSE)
  is_table_key(key) || (length(x) > 1 && any(has_form(paste0(key, ".", names(x)), "argument")))
}
