# Follows the program's standard error while it runs.

# Its relay() raises the messages and warnings that are new, and returns all that was said so far.
new_listener <- function(path, folder, quiet, known) {
  position <- 0
  said <- character()
  relay <- function() {
    bytes <- read_bytes(path)
    end <- max(position, which(bytes == charToRaw("\n")))
    if (end == position) return(said)
    news <- setdiff(split_messages(decode(bytes[(position + 1):end]), folder), said)
    position <<- end
    said <<- c(said, news)
    for (text in setdiff(of_kind(news, "warning"), known)) warn(text)
    is_shown <- !quiet & !grepl(paste0("^(warning: |error: |wrote .*", unsaved_prefix, ")"), news)
    for (text in news[is_shown]) message("fadeout: ", text)
    said
  }
  list(relay = relay)
}

# A message may have several lines. Open MPI starts its own with a line of dashes.
split_messages <- function(text, folder) {
  lines <- split_lines(without_folder(text, folder))
  starts <- cumsum(grepl("^(fadeout: |-----)", lines))
  lines <- sub("^fadeout: |^-----+$", "", lines)
  messages <- trimws(vapply(split(lines, starts), paste, "", collapse = "\n", USE.NAMES = FALSE))
  messages[nzchar(messages)]
}

# The user never sees the TOML that a list became, so its name and lines would not help.
# The warnings that a result stores name the folder of the earlier call that made it.
without_folder <- function(text, folder) {
  text <- gsub("/[^:\n]*/fadeout-[0-9a-f]+/scenario[.]toml(:[0-9]+)?: ", "", text)
  if (is.null(folder)) return(text)
  prefix <- paste0(as_utf8(folder), "/")
  if (!grepl(prefix, text, fixed = TRUE)) return(text)
  gsub("scenario[.]toml(:[0-9]+)?: ", "", gsub(prefix, "", text, fixed = TRUE))
}

of_kind <- function(messages, kind) {
  prefix <- paste0(kind, ": ")
  texts <- substring(messages[startsWith(messages, prefix)], nchar(prefix) + 1)
  if (kind == "warning") as_stored(texts) else texts
}

# A result file keeps each warning on one line, and both spellings must count as the same warning.
as_stored <- function(warnings) {
  gsub("\n", " ", gsub("\n  at ", "; first at ", warnings, fixed = TRUE), fixed = TRUE)
}
