# Says which keys of a scenario hold lists, text or tables. R cannot tell a number from a list of
# one number, or a label from a factor of numbers, so the key decides. Each function takes a dotted
# key without positions, such as "intervention.on".

repeated_tables <- c("season", "series", "intervention", "place", "strategy", "vector", "drug",
                     "vaccine")

# A data frame may stand for the whole of these tables, as well as for their `file`.
file_tables <- c("points", "places", "movement")

range_arguments <- c("from", "to", "count")

matches <- function(key, ...) {
  grepl(paste0("^(", paste(c(...), collapse = "|"), ")$"), key)
}

is_file_key <- function(key) {
  matches(key, "(series|uncertainty|points|places|movement)[.]file", "fit[.]observations")
}

is_text_key <- function(key) {
  matches(key, "title", "site", "confirm", "[^.]+[.](name|site|species|places|preset|column)",
          "(.+[.])?(drug|vaccine)", "movement[.](from|to)", "[^.]+[.](columns|where)[.].+")
}

# `siblings` are the names in the table that holds the key.
is_list_key <- function(key, siblings) {
  if (startsWith(key, "grid.")) return(!any(siblings %in% range_arguments))
  if (startsWith(key, "uncertainty.parameters.")) {
    return(!"distribution" %in% siblings || endsWith(key, ".values"))
  }
  if (startsWith(key, "points.")) {
    return(!matches(key, "points[.](date_order|(columns|where)[.].+)"))
  }
  matches(key, "intervention[.](on|places)", "output[.]quantiles", "series[.](days|values)",
          "movement[.](from|to|share)")
}

# Tells whether a vector's names are keys, as in c(min = 0, max = 1), and not mere labels.
is_table_vector <- function(x, key) {
  if (!is.atomic(x) || is.null(names(x))) return(FALSE)
  has_arguments <- length(x) > 1 && any(names(x) %in% c(range_arguments, "min", "max", "mean"))
  has_arguments || matches(key, "parameters", "initial", "calibrate", "output", "estimator",
                           "[^.]+[.](columns|where)")
}
