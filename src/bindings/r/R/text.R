# Moves text and paths between R and the program, in any locale.

as_utf8 <- function(x) {
  x <- as.character(x)
  # The C locale gives no meaning to bytes above 127, so they are taken as UTF-8.
  is_bare <- Encoding(x) == "bytes" | (Encoding(x) == "unknown" & is.na(iconv(x, "", "UTF-8")))
  if (any(is_bare)) Encoding(x)[is_bare] <- "UTF-8"
  x <- enc2utf8(x)
  if (!all(validUTF8(x))) {
    reject("the text '%s' is in an unknown encoding; convert it with iconv()",
           iconv(x[!validUTF8(x)][1], "UTF-8", "UTF-8", sub = "byte"))
  }
  x
}

# R passes text that has no declared encoding to the system unchanged.
as_bytes <- function(x) {
  Encoding(x) <- "unknown"
  x
}

# The path is made absolute so that the program cannot take it for an option.
absolute_path <- function(path, name) {
  if (is.factor(path)) path <- as.character(path)
  if (!is_string(path)) reject("`%s` must be the path of one file", name)
  if (Encoding(path) != "unknown") {
    native <- iconv(as_utf8(path), "UTF-8", "")
    path <- as_bytes(if (is.na(native)) as_utf8(path) else native)
  }
  path <- path.expand(path)
  if (startsWith(path, "/")) path else as_bytes(file.path(getwd(), path))
}

decode <- function(bytes) {
  iconv(list(bytes), "UTF-8", "UTF-8", sub = "byte")
}

is_readable <- function(path) {
  utils::file_test("-f", path) && file.access(path, 4) == 0
}

read_bytes <- function(path) {
  readBin(path, "raw", file.size(path))
}

write_utf8 <- function(lines, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeLines(lines, connection, useBytes = TRUE)
}

split_lines <- function(text) {
  strsplit(text, "\n", fixed = TRUE)[[1]]
}

new_folder <- function(parent = tempdir(check = TRUE)) {
  folder <- tempfile("fadeout-", parent)
  if (!dir.create(folder, showWarnings = FALSE)) reject("cannot write in the folder %s", parent)
  folder
}

# Unlike unlink() by default, this does not take a `*` in the path for a wildcard.
remove_path <- function(path) {
  unlink(path, recursive = TRUE, expand = FALSE)
}
