# The package's errors and warnings, and the checks of arguments that raise them.

fail <- function(text, class = NULL) {
  stop(errorCondition(text, class = c(class, "fadeout_error")))
}

reject <- function(format, ...) {
  fail(sprintf(format, ...), "fadeout_input_error")
}

warn <- function(text) {
  warning(warningCondition(text, class = "fadeout_warning"))
}

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x) && nzchar(x)
}

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) reject("`%s` must be TRUE or FALSE", name)
  x
}

check_choice <- function(x, choices, name) {
  if (!is_string(x) || !x %in% choices) {
    reject("`%s` must be one of %s", name, paste(choices, collapse = ", "))
  }
  x
}

# A method must take `...`, where a misspelt argument would otherwise be lost.
check_no_dots <- function(...) {
  if (...length() > 0) reject("unused argument %s", paste(...names(), collapse = ", "))
}

# Returns a list whose names are in UTF-8, after checking that each element has its own.
check_names <- function(x, owner) {
  if (length(x) == 0) return(list())
  if (is.null(names(x)) || anyNA(names(x)) || !all(nzchar(names(x)))) {
    reject("%s: every element needs a name", owner)
  }
  names(x) <- as_utf8(names(x))
  twice <- anyDuplicated(names(x))
  if (twice > 0) reject("%s: '%s' is given twice; keep one", owner, names(x)[twice])
  x
}
