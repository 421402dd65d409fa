# Hands a scenario to one of the program's commands.

unsaved_prefix <- "fadeout-unsaved-"

# Writes what the program must read into `folder`, and returns the words that name it.
scenario_words <- function(scenario, set, folder) {
  if (is.list(scenario) && !is.data.frame(scenario)) {
    path <- file.path(folder, "scenario.toml")
    write_utf8(scenario_toml(scenario, folder), path)
  } else if (is.character(scenario)) {
    path <- absolute_path(scenario, "scenario")
  } else {
    reject("`scenario` must be a list, or the path of a TOML file")
  }
  set <- check_names(as.list(set), "set")
  values <- vapply(names(set), function(key) toml_value(set[[key]], key, folder), "")
  as_bytes(c(path, sprintf("--set=%s=%s", names(set), values)))
}

# Names a temporary output after its input, so that the same call finds its journal and resumes.
unsaved_path <- function(command, words, folder) {
  input <- file.path(folder, "input")
  on.exit(remove_path(input))
  scenario <- if (is_readable(words[1])) readLines(words[1], warn = FALSE)
  tables <- tools::md5sum(list.files(folder, "[.]csv$", full.names = TRUE))
  # The folder has a new name in every call.
  write_utf8(gsub(basename(folder), "", c(command, words, scenario, tables), fixed = TRUE,
                  useBytes = TRUE), input)
  file.path(tempdir(), paste0(unsaved_prefix, Sys.getpid(), "-", tools::md5sum(input)))
}

# Runs a command that can resume. `more_words` gives its own options from the output's path, and
# `collect` makes the answer from that path, what the program said and the folder of its input.
run_study <- function(command, scenario, set, output, threads, launcher, max_time, quiet,
                      more_words, collect) {
  common <- c(option_word("threads", threads), option_word("max_time", max_time),
              flag_word("quiet", quiet), if (is.null(launcher)) "--no-mpi")
  if (!is.null(output)) output <- absolute_path(output, "output")
  # Rank 0 may be on another machine, which shares the output's folder but not R's temporary one.
  folder <- if (is.null(launcher) || is.null(output)) new_folder() else new_folder(dirname(output))
  on.exit(remove_path(folder))
  words <- scenario_words(scenario, set, folder)
  path <- output
  if (is.null(output)) {
    unsaved <- unsaved_path(command, words, folder)
    dir.create(unsaved, showWarnings = FALSE)
    on.exit(if (length(list.files(unsaved)) == 0) remove_path(unsaved), add = TRUE)
    path <- file.path(unsaved, if (command == "fit") "fitted.toml" else "result.h5")
  }
  status_file <- file.path(folder, "status")
  words <- c(command, words, path_word("output", path), path_word("status-file", status_file),
             common, more_words(path))
  said <- call_program(words, launcher, folder, status_file, quiet)
  if (is.null(output)) on.exit(remove_path(unsaved), add = TRUE)
  collect(path, said, folder)
}
