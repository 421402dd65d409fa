# Returns a scenario file as a list that can be changed and run from any working folder.

fadeout_scenario <- function(path) {
  path <- absolute_path(path, "path")
  if (!is_result_file(path)) {
    return(with_full_paths(read_scenario(path), character(), dirname(path)))
  }
  stored <- tempfile("fadeout-")
  on.exit(remove_path(stored))
  call_program(c("export", path, "scenario", path_word("output", stored)), quiet = TRUE)
  read_scenario(stored)
}

is_result_file <- function(path) {
  file.exists(path) && !dir.exists(path) && identical(readBin(path, "raw", 4)[-1], charToRaw("HDF"))
}

# A file names its tables from its own folder, and a list from the working folder.
with_full_paths <- function(x, key, folder) {
  if (is.list(x)) {
    x[] <- lapply(seq_along(x), function(i) with_full_paths(x[[i]], c(key, names(x)[i]), folder))
  } else if (is.character(x) && has_form(paste(key, collapse = "."), "file")) {
    x <- ifelse(startsWith(x, "/"), x, paste0(as_utf8(folder), "/", x))
  }
  x
}
