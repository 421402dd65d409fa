# Spells R's numbers, dates and labels as the program reads them.

# R's own as.numeric() can be wrong in the last bit, and jsonlite's parser is exact.
parse_numbers <- function(text) {
  as.numeric(unlist(jsonlite::parse_json(paste0("[", paste(text, collapse = ","), "]"))))
}

is_number_text <- function(text) {
  grepl("^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$", text)
}

# Returns text that gives each number back exactly, with 15 digits where those are enough.
number_text <- function(x) {
  x <- as.double(x)
  text <- tolower(sprintf("%.15g", x))
  inexact <- which(is.finite(x))
  for (format in c("%.16g", "%.17g")) {
    inexact <- inexact[parse_numbers(text[inexact]) != x[inexact]]
    text[inexact] <- sprintf(format, x[inexact])
  }
  # The exponent tells the program that so large a number may have lost its last digits.
  is_large <- is.finite(x) & abs(x) >= 2^53
  text[is_large] <- sprintf("%.16e", x[is_large])
  text
}

is_date <- function(x) {
  inherits(x, c("Date", "POSIXt"))
}

# A date and time, as spreadsheets give for dates, is read in its own time zone.
date_text <- function(x) {
  time <- as.POSIXlt(x)
  day <- sprintf("%04d-%02d-%02d", time$year + 1900L, time$mon + 1L, time$mday)
  is_midnight <- time$hour == 0 & time$min == 0 & time$sec == 0
  ifelse(is_midnight | inherits(x, "Date"), day, paste(day, format(time, "%H:%M:%S")))
}

# Returns a vector without I() or haven's labels, and a difference of times as days.
plain_values <- function(x) {
  if (inherits(x, "AsIs")) oldClass(x) <- setdiff(oldClass(x), "AsIs")
  if (inherits(x, "difftime")) return(as.numeric(x, units = "days"))
  if (!inherits(x, "haven_labelled")) return(x)
  # A file from SPSS may declare codes that stand for a missing value.
  values <- as.vector(unclass(x))
  gap <- attr(x, "na_range")
  is_in_gap <- if (is.null(gap)) FALSE else values >= gap[1] & values <= gap[2]
  replace(values, which(values %in% attr(x, "na_values") | is_in_gap), NA)
}

# Returns the text of each element of a vector, or NA where it is missing.
value_text <- function(x, key) {
  x <- plain_values(x)
  if (length(dim(x)) > 1) reject("%s: expected a vector, and not a matrix or a data frame", key)
  text <- if (is.character(x) || inherits(x, c("factor", "integer64"))) {
    as_utf8(x)
  } else if (is_date(x)) {
    date_text(x)
  } else if (is.logical(x)) {
    ifelse(x, "true", "false")
  } else if (is.numeric(x) && !is.object(x)) {
    number_text(x)
  } else {
    reject("%s: cannot use a %s; give numbers, text, dates, TRUE or FALSE", key, class(x)[1])
  }
  text[is.na(x)] <- NA
  as.character(text)
}
