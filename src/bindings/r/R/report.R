# Draws results as one HTML page.

fadeout_report <- function(results, output, observations = NULL, site = NULL, columns = NULL,
                           where = NULL, date_order = NULL, confirm = NULL, figures = NULL,
                           figure_format = NULL, quiet = FALSE, sheet = NULL, budget = NULL,
                           outcome = NULL, rules = NULL, map = NULL, map_names = NULL) {
  output <- absolute_path(output, "output")
  if (inherits(results, c("fadeout_result", "fadeout_fit"))) results <- list(results)
  if (length(results) == 0) reject("`results` is empty")
  folder <- new_folder()
  on.exit(remove_path(folder))
  if (!is.null(observations)) observations <- table_path(observations, "observations", folder)
  words <- c(
    "report", report_paths(as.list(results), folder), path_word("output", output),
    path_word("observations", observations), option_word("site", site),
    table_words(columns, where, sheet, date_order, confirm),
    path_word("figures", figures), option_word("figure_format", figure_format),
    plan_words(budget, outcome, rules, folder), path_word("map", map),
    option_word("map_names", map_names)
  )
  known <- unlist(lapply(Filter(is.list, results), `[[`, "warnings"))
  call_program(words, folder = folder, quiet = check_flag(quiet, "quiet"), known = known)
  invisible(output)
}

# The page calls each study by its file's name, so each gets a link with the name that it has here.
report_paths <- function(results, folder) {
  paths <- vapply(results, FUN.VALUE = "", function(one) {
    if (inherits(one, "fadeout_result")) return(result_path(one, new_folder(folder)))
    if (inherits(one, "fadeout_posterior")) one <- one$file
    path <- absolute_path(one, "results")
    if (!file.exists(path)) reject("%s: there is no such file", path)
    path
  })
  labels <- sub("[.]h5$", "", basename(paths))
  is_named <- nzchar(names(results))
  labels[is_named] <- as_bytes(chartr("/", "-", as_utf8(names(results)[is_named])))
  links <- file.path(folder, paste0(make.unique(labels, sep = "-"), ".h5"))
  file.symlink(paths, links)
  links
}

table_words <- function(columns, where, sheet, date_order, confirm) {
  c(pair_words("column", columns), pair_words("where", where), option_word("sheet", sheet),
    option_word("date_order", date_order), unlist(lapply(confirm, option_word, name = "confirm")))
}

pair_words <- function(option, pairs) {
  pairs <- check_names(as.list(pairs), option)
  unlist(lapply(names(pairs), function(name) {
    values <- value_text(pairs[[name]], name)
    if (length(values) == 0 || anyNA(values)) reject("%s: a value of '%s' is missing", option, name)
    paste0("--", option, "=", name, "=", values)
  }))
}
