# The two commands that give a result file.

run_for_result <- function(command, scenario, set, output, threads, launcher, max_time, quiet,
                           flags) {
  run_study(
    command, scenario, set, output, threads, launcher, max_time, quiet,
    more_words = function(path) unlist(Map(flag_word, names(flags), flags), use.names = FALSE),
    collect = function(path, said, folder) {
      new_result(path, is_saved = !is.null(output), folder = folder, known = said$warnings)
    }
  )
}

fadeout_run <- function(scenario, set = list(), output = NULL, threads = NULL, ranks = NULL,
                        launcher = NULL, max_time = NULL, force = FALSE, quiet = FALSE,
                        extend = FALSE) {
  if (isTRUE(extend) && is.null(output)) {
    reject("extend needs output, the file of the study to extend")
  }
  run_for_result(
    "run", scenario, set, output, threads, launcher_words(ranks, launcher), max_time, quiet,
    list(force = force, extend = extend)
  )
}

fadeout_solve <- function(scenario, set = list(), output = NULL, threads = NULL, ranks = NULL,
                          launcher = NULL, max_time = NULL, force = FALSE, quiet = FALSE) {
  run_for_result(
    "solve", scenario, set, output, threads, launcher_words(ranks, launcher), max_time, quiet,
    list(force = force)
  )
}
