# The two commands that give a result file.

result_command <- function(command) {
  function(scenario, set = list(), output = NULL, threads = NULL, ranks = NULL, launcher = NULL,
           max_time = NULL, force = FALSE, quiet = FALSE) {
    run_study(
      command, scenario, set, output, threads, launcher_words(ranks, launcher), max_time, quiet,
      more_words = function(path) flag_word("force", force),
      collect = function(path, said, folder) {
        new_result(path, is_saved = !is.null(output), folder = folder, known = said$warnings)
      }
    )
  }
}

fadeout_run <- result_command("run")

fadeout_solve <- result_command("solve")
