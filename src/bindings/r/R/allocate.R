# Chooses a strategy for each district within a budget.

fadeout_allocate <- function(result, budget = NULL, outcome = NULL, rules = NULL, steps = 100) {
  folder <- new_folder()
  on.exit(remove_path(folder))
  is_result <- inherits(result, "fadeout_result")
  path <- if (is_result) result_path(result, folder) else absolute_path(result, "result")
  words <- c("allocate", path, plan_words(budget, outcome, rules, folder), "--curve",
             option_word("steps", steps), "--format=json")
  said <- call_program(words, folder = folder, quiet = TRUE, known = if (is_result) result$warnings)
  structure(c(as_parts(parse_output(said)), list(warnings = said$warnings)),
            class = "fadeout_allocation")
}

plan_words <- function(budget, outcome, rules, folder) {
  if (is.list(rules) && !is.data.frame(rules)) reject("`rules` must be a data frame, or a path")
  if (!is.null(rules)) rules <- table_path(rules, "rules", folder)
  c(option_word("budget", budget), option_word("outcome", outcome), path_word("rules", rules))
}

as.data.frame.fadeout_allocation <- function(x, row.names = NULL, optional = FALSE, ..., # nolint
                                             table = "plan") {
  check_frame_arguments(row.names, ...)
  table_in(x, table)
}

print.fadeout_allocation <- function(x, ...) {
  is_lead <- x$answer$part == "lead"
  writeLines(x$answer$text[is_lead])
  shown <- x[["plan"]][c("name", "strategy", "cost", "gain", "chosen_share")]
  print(if (is.null(shown)) x$curve else shown, digits = 3, row.names = FALSE, max = 200)
  writeLines(c(x$answer$text[!is_lead], x$notes, sprintf("Warning: %s", x$warnings)))
  invisible(x)
}

plot.fadeout_allocation <- function(x, ...) {
  check_no_dots(...)
  aim <- x$answer$measure[1]
  gain <- switch(aim, elimination = "More districts that eliminate", dalys = "DALYs averted",
                 deaths = "Deaths averted", "Cases averted")
  drawing <- ggplot2::ggplot(x$curve, ggplot2::aes(y = .data$gain)) +
    ggplot2::geom_step(ggplot2::aes(.data$budget, colour = "The best plan within the budget"))
  if (!is.null(x[["totals"]])) {
    drawing <- drawing +
      ggplot2::geom_point(ggplot2::aes(.data$cost, colour = "The plan"), x$totals, size = 3)
  }
  drawing + ggplot2::labs(x = "Budget", y = gain, colour = NULL) + ggplot2::theme_minimal() +
    ggplot2::scale_x_continuous(labels = with_commas) +
    ggplot2::scale_y_continuous(labels = with_commas) + ggplot2::theme(legend.position = "bottom")
}
