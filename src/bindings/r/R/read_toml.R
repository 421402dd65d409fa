# Reads the TOML that the program prints, and refuses any other syntax. RcppTOML is no substitute:
# it sorts keys, which reorders a grid, and it cuts whole numbers such as seeds to 32 bits.

read_toml <- function(text) {
  tokens <- toml_tokens(text)
  document <- list()
  path <- list()
  while (!is.na(tokens$peek())) {
    if (tokens$accept("[")) {
      path <- read_header(tokens, document)
      document <- assign_at(document, path, structure(list(), names = character()))
    } else {
      member <- read_member(tokens)
      document <- assign_at(document, c(path, member$key), member$value)
    }
  }
  document
}

toml_tokens <- function(text) {
  pattern <- "#[^\n]*|\"(?:[^\"\\\\\n]|\\\\.)*\"|[A-Za-z0-9_+.-]+|\\S"
  words <- regmatches(text, gregexpr(pattern, text, perl = TRUE))[[1]]
  words <- words[!startsWith(words, "#")]
  at <- 1
  take <- function() {
    if (at > length(words)) fail("the program's TOML ends too early")
    at <<- at + 1
    words[at - 1]
  }
  accept <- function(word) identical(words[at], word) && nzchar(take())
  expect <- function(word) if (!accept(word)) unreadable(words[at])
  list(peek = function() words[at], take = take, accept = accept, expect = expect)
}

unreadable <- function(word) {
  fail(sprintf("cannot read the program's TOML at %s; is this package older than it?", word))
}

assign_at <- function(x, path, value) {
  step <- path[[1]]
  x[[step]] <- if (length(path) == 1) value else assign_at(as.list(x[[step]]), path[-1], value)
  x
}

# Returns the path of the table that [a.b] or [[a]] opens.
read_header <- function(tokens, document) {
  is_repeated <- tokens$accept("[")
  name <- tokens$take()
  if (!grepl(if (is_repeated) "^[a-z_]+$" else "^[a-z_.]+$", name)) unreadable(name)
  tokens$expect("]")
  if (!is_repeated) return(as.list(strsplit(name, ".", fixed = TRUE)[[1]]))
  tokens$expect("]")
  list(name, length(document[[name]]) + 1)
}

# A dotted key stays one name, such as mda.coverage, which means the same to the program.
read_member <- function(tokens) {
  key <- ""
  while (!tokens$accept("=")) {
    word <- tokens$take()
    if (!grepl("^(\".|[A-Za-z0-9_.-])", word)) unreadable(word)
    key <- paste0(key, if (startsWith(word, "\"")) jsonlite::parse_json(word) else word)
  }
  list(key = key, value = read_value(tokens))
}

read_sequence <- function(tokens, closer, read_one) {
  items <- list()
  while (!tokens$accept(closer)) {
    items[[length(items) + 1]] <- read_one(tokens)
    if (!identical(tokens$peek(), closer)) tokens$expect(",")
  }
  items
}

read_value <- function(tokens) {
  if (tokens$accept("{")) {
    members <- read_sequence(tokens, "}", read_member)
    return(structure(lapply(members, `[[`, "value"), names = vapply(members, `[[`, "", "key")))
  }
  if (!tokens$accept("[")) return(read_scalar(tokens$take()))
  is_nested <- tokens$peek() %in% c("[", "{")
  items <- read_sequence(tokens, "]", read_value)
  is_vector <- !is_nested && length(unique(lapply(items, class))) == 1
  if (is_vector) do.call(c, items) else items
}

read_scalar <- function(word) {
  if (grepl("^(\".+|true|false)$", word)) return(jsonlite::parse_json(word))
  if (grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", word)) return(as.Date(word))
  digits <- gsub("_", "", word, fixed = TRUE)
  if (!is_number_text(digits)) unreadable(word)
  number <- parse_numbers(label_numbers(digits))
  # A seed that is too large for a number keeps its digits as text.
  if (number >= 2^53 && grepl("^[0-9]+$", digits)) digits else number
}
