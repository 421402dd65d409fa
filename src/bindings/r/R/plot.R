# Draws results and fits with ggplot2.

utils::globalVariables(".data")

plot.fadeout_result <- function(x, y = NULL, ..., table = NULL) {
  check_no_dots(...)
  if (is.null(table)) table <- default_table(x, y)
  check_choice(table, c("series", "points", "place_series"), "table")
  frame <- as.data.frame(x, table = table)
  if (is.null(y)) y <- default_column(x, table)
  check_choice(y, names(Filter(is.numeric, frame)), "y")
  labels <- point_labels(x$points)
  frame$.label <- if (table == "points") labels else labels[frame$point + 1]
  drawing <- if (table == "points") plot_points(frame, y) else plot_series(frame, y)
  drawing + ggplot2::theme_minimal()
}

# Solutions and splitting have no series.
default_table <- function(result, y) {
  if (is_solution(result) || isTRUE(y %in% names(result$points))) return("points")
  has_series <- !all(is.na(result$points[["final_prevalence"]]))
  if (has_series) "series" else "points"
}

# Points are drawn by the figure that the program's answer judges them by.
default_column <- function(result, table) {
  if (table == "points") return(as.data.frame(result, table = "answer")$measure[1])
  if (table == "series") "prevalence_mean" else "prevalence"
}

# Labels each point by its names, and by the keys that are needed to tell it from the others.
point_labels <- function(points) {
  first_outcome <- match(TRUE, names(points) %in% c("fadeout_probability", "value"))
  settings <- points[setdiff(names(points)[seq_len(first_outcome - 1)], "point")]
  parts <- unname(as.list(Filter(is.character, settings)))
  joined <- function(parts) do.call(paste, c(parts, sep = ", "))
  for (key in names(Filter(is.numeric, settings))) {
    longer <- c(parts, list(sprintf("%s = %.6g", key, settings[[key]])))
    if (length(unique(joined(longer))) > length(unique(joined(parts)))) parts <- longer
  }
  labels <- if (length(parts) == 0) rep("all runs", nrow(points)) else joined(parts)
  labels <- make.unique(labels, sep = " #")
  factor(labels, levels = labels)
}

plot_series <- function(frame, y) {
  time <- if ("date" %in% names(frame)) "date" else "day"
  points <- nlevels(frame$.label)
  drawing <- ggplot2::ggplot(frame, ggplot2::aes(.data[[time]], group = .data$.label))
  quantiles <- grep("^prevalence_q[0-9]", names(frame), value = TRUE)
  if (y == "prevalence_mean" && length(quantiles) > 1) {
    ends <- quantiles[c(1, length(quantiles))]
    band <- ggplot2::aes(ymin = .data[[ends[1]]], ymax = .data[[ends[2]]], fill = .data$.label)
    levels <- paste(sub("prevalence_q", "", ends, fixed = TRUE), collapse = " to ")
    drawing <- drawing + ggplot2::geom_ribbon(band, alpha = 0.15, show.legend = FALSE) +
      ggplot2::labs(caption = sprintf("Bands: the %s quantiles of the runs.", levels))
  }
  if ("place" %in% names(frame)) drawing <- drawing + ggplot2::facet_wrap("place")
  line <- ggplot2::aes(y = .data[[y]], colour = .data$.label)
  drawing + ggplot2::geom_line(line, show.legend = points > 1 && points <= 20, na.rm = TRUE) +
    ggplot2::labs(x = time, y = y, colour = NULL) + ggplot2::guides(fill = "none")
}

plot_points <- function(frame, y) {
  ends <- if (y == "value") c("low", "high") else paste0(y, c("_low", "_high"))
  drawing <- ggplot2::ggplot(frame, ggplot2::aes(.data[[y]], .data$.label))
  if (all(ends %in% names(frame))) {
    bar <- ggplot2::aes(xmin = .data[[ends[1]]], xmax = .data[[ends[2]]])
    drawing <- drawing + ggplot2::geom_linerange(bar, orientation = "y", na.rm = TRUE) +
      ggplot2::labs(caption = "Bars: 95% intervals.")
  }
  drawing + ggplot2::geom_point(na.rm = TRUE) + ggplot2::scale_y_discrete(limits = rev) +
    ggplot2::labs(x = y, y = NULL)
}

plot.fadeout_fit <- function(x, ...) {
  check_no_dots(...)
  ggplot2::ggplot(x$observations, ggplot2::aes(.data$fitted, .data$observed)) +
    ggplot2::geom_abline(colour = "grey") + ggplot2::geom_point(na.rm = TRUE) +
    ggplot2::theme_minimal()
}
