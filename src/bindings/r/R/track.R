# Checks observations against the range that a plan expected.

fadeout_track <- function(scenario, observations, set = list(), strategy = NULL, columns = NULL,
                          where = NULL, sheet = NULL, date_order = NULL, confirm = NULL,
                          threads = NULL, quiet = FALSE) {
  folder <- new_folder()
  on.exit(remove_path(folder))
  scenario <- scenario_words(scenario, set, folder)
  words <- c(
    "track", scenario[1], table_path(observations, "observations", folder), scenario[-1],
    option_word("strategy", strategy), table_words(columns, where, sheet, date_order, confirm),
    option_word("threads", threads), flag_word("quiet", quiet), "--no-mpi", "--format=json"
  )
  parts <- as_parts(parse_output(call_program(words, folder = folder, quiet = quiet)))
  structure(parts$observations, answer = parts$answer)
}
