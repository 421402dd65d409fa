# Finds the program and its launcher, and spells their options.

find_executable <- function(name) {
  is_path <- grepl("/", name, fixed = TRUE)
  folders <- strsplit(Sys.getenv("PATH"), ":", fixed = TRUE)[[1]]
  paths <- if (is_path) absolute_path(name, "program") else file.path(folders, name)
  paths[file.access(paths, 1) == 0 & !dir.exists(paths)][1]
}

find_program <- function() {
  chosen <- getOption("fadeout.program", "fadeout")
  if (!is_string(chosen)) reject("the option fadeout.program must be the path of the program")
  path <- find_executable(chosen)
  if (!is.na(path)) return(path)
  fail(class = "fadeout_program_error", paste0(
    "cannot find the program '", chosen, "', which this package runs.\n",
    "To build it, run tools/setup build and tools/build in fadeout's source folder. Then put the\n",
    "folder build on PATH, or give options(fadeout.program = \"/path/to/build/fadeout\")."
  ))
}

launcher_words <- function(ranks, launcher) {
  if (!is.null(ranks)) {
    if (!is.null(launcher)) reject("give `ranks` or `launcher`, and not both")
    count <- option_text(ranks, "ranks")
    if (!grepl("^[1-9][0-9]*$", count)) reject("`ranks` must be a whole number of at least 1")
    launcher <- c("mpirun", "-np", count, "--bind-to", "none")
  }
  if (is.null(launcher)) return(NULL)
  if (!is.character(launcher) || anyNA(launcher) || !is_string(launcher[1])) {
    reject("`launcher` must be the words of a command, such as c(\"srun\", \"--mpi=pmix\")")
  }
  path <- find_executable(launcher[1])
  if (is.na(path)) {
    fail(sprintf("cannot find the launcher '%s' on PATH", launcher[1]), "fadeout_program_error")
  }
  c(path, launcher[-1])
}

option_text <- function(value, name) {
  text <- value_text(value, name)
  if (!is_string(text)) reject("`%s` must be one value, and not NA", name)
  text
}

# Each option is one word with its value, so a value that starts with a dash stays a value.
option_word <- function(name, value) {
  if (!is.null(value)) paste0("--", chartr("_", "-", name), "=", option_text(value, name))
}

path_word <- function(name, path) {
  if (!is.null(path)) paste0("--", name, "=", absolute_path(path, name))
}

flag_word <- function(name, value) {
  if (check_flag(value, name)) paste0("--", name)
}
