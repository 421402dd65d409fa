# Draws results and fits with ggplot2.

utils::globalVariables(".data")

max_in_legend <- 20

plot.fadeout_result <- function(x, y = NULL, ..., table = NULL) {
  check_no_dots(...)
  if (is.null(table)) table <- default_table(x, y)
  check_choice(table, c("series", "points", "place_series", "years", "calibration"), "table")
  frame <- as.data.frame(x, table = table)
  if (table == "calibration") {
    if (!is.null(y)) reject("the plot of a calibration takes no `y`")
    return(plot_agreement(frame))
  }
  if (is.null(y)) y <- default_column(x, table)
  check_choice(y, names(Filter(is.numeric, frame)), "y")
  if (table == "years") return(plot_years(frame, y, x$points) + ggplot2::theme_minimal())
  labels <- point_labels(x$points)
  frame$.label <- if (table == "points") labels else labels[frame$point + 1]
  drawing <- if (table == "points") plot_points(frame, y) else plot_series(frame, y, x$points)
  drawing + ggplot2::theme_minimal()
}

yearly_totals <- c("cases", "severe_cases", "deaths", "dalys", "cost")

# Solutions have no series, and those of splitting say nothing of so rare a fade-out.
default_table <- function(result, y) {
  if (is_solution(result) || isTRUE(y %in% names(result$points))) return("points")
  if ("total_cases" %in% names(result$points) && isTRUE(y %in% yearly_totals)) return("years")
  has_series <- !all(is.na(result$points[["final_prevalence"]]))
  if (has_series && "fadeout_day_median" %in% names(result$points)) "series" else "points"
}

# Points are drawn by the figure that the program's answer judges them by.
default_column <- function(result, table) {
  if (table == "points") return(as.data.frame(result, table = "answer")$measure[1])
  switch(table, series = "prevalence_mean", years = "cases", "prevalence")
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

district_count <- function(points) {
  max(length(unique(points[["point_name"]])), 1)
}

# Labels each point by its strategy and its keys of the grid, whatever its district.
choice_labels <- function(points) {
  first <- points[seq_len(nrow(points) / district_count(points)), names(points) != "point_name"]
  rep_len(point_labels(first), nrow(points))
}

# Many labels would leave no room for a legend, so the strategies then stand for them.
fit_for_legend <- function(labels, strategies) {
  if (nlevels(labels) <= max_in_legend || is.null(strategies)) return(labels)
  factor(strategies, unique(strategies))
}

# Where districts have several choices, these get the colours. A few districts get a panel each.
plot_series <- function(frame, y, points) {
  time <- if ("date" %in% names(frame)) "date" else "day"
  districts <- district_count(points)
  is_by_choice <- districts > 1 && districts < nrow(points)
  labels <- if (is_by_choice) choice_labels(points)[frame$point + 1] else frame$.label
  frame$.kind <- fit_for_legend(labels, frame[["strategy"]])
  if (is_by_choice) frame$point_name <- factor(frame$point_name, unique(frame$point_name))
  panels <- c(if (is_by_choice && districts <= max_in_legend) "point_name",
              intersect("place", names(frame)))
  kinds <- nlevels(frame$.kind)
  drawing <- ggplot2::ggplot(frame, ggplot2::aes(.data[[time]], group = .data$.label))
  quantiles <- grep("^prevalence_q[0-9]", names(frame), value = TRUE)
  if (y == "prevalence_mean" && length(quantiles) > 1) {
    ends <- quantiles[c(1, length(quantiles))]
    band <- ggplot2::aes(ymin = .data[[ends[1]]], ymax = .data[[ends[2]]], fill = .data$.kind)
    levels <- paste(sub("prevalence_q", "", ends, fixed = TRUE), collapse = " to ")
    drawing <- drawing + ggplot2::geom_ribbon(band, alpha = 0.15, show.legend = FALSE) +
      ggplot2::labs(caption = sprintf("Bands: the %s quantiles of the runs.", levels))
  }
  if (length(panels) > 0) drawing <- drawing + ggplot2::facet_wrap(panels)
  line <- ggplot2::aes(y = .data[[y]], colour = .data$.kind)
  drawing +
    ggplot2::geom_line(line, show.legend = kinds > 1 && kinds <= max_in_legend, na.rm = TRUE) +
    ggplot2::labs(x = time, y = y, colour = NULL) + ggplot2::guides(fill = "none")
}

with_commas <- function(x) {
  format(x, big.mark = ",", scientific = FALSE, trim = TRUE)
}

# Draws the whole years, with a curve for each choice. Amounts are summed over the districts.
plot_years <- function(frame, y, points) {
  if (any(frame$days_in_year >= 360)) frame <- frame[frame$days_in_year >= 360, ]
  ends <- paste0(y, if (paste0(y, "_q025") %in% names(frame)) c("_q025", "_q975"))
  columns <- intersect(c(y, ends), names(frame))
  groups <- list(year = frame$year, .label = choice_labels(points)[frame$point + 1])
  sums <- stats::aggregate(frame[columns], groups, if (y %in% yearly_totals) sum else mean)
  drawing <- ggplot2::ggplot(sums, ggplot2::aes(.data$year))
  if (length(columns) == 3) {
    band <- ggplot2::aes(ymin = .data[[ends[1]]], ymax = .data[[ends[2]]], fill = .data$.label)
    drawing <- drawing + ggplot2::geom_ribbon(band, alpha = 0.15, show.legend = FALSE) +
      ggplot2::labs(caption = "Bands: what the uncertain keys allow.")
  }
  drawing + ggplot2::geom_line(ggplot2::aes(y = .data[[y]], colour = .data$.label)) +
    ggplot2::scale_x_continuous(breaks = function(limits) unique(round(pretty(limits)))) +
    ggplot2::scale_y_continuous(labels = with_commas) + ggplot2::expand_limits(y = 0) +
    ggplot2::labs(y = y, colour = NULL)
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

# Draws what was observed against what the model gives, with a colour for each of a few districts.
plot_agreement <- function(frame) {
  colours <- if (district_count(frame) %in% 2:max_in_legend) ggplot2::aes(colour = .data$point_name)
  ggplot2::ggplot(frame, ggplot2::aes(.data$fitted, .data$observed)) +
    ggplot2::geom_abline(colour = "grey") + ggplot2::geom_point(colours, na.rm = TRUE) +
    ggplot2::labs(colour = NULL) + ggplot2::theme_minimal()
}

plot.fadeout_fit <- function(x, ...) {
  check_no_dots(...)
  plot_agreement(x$observations)
}

plot.fadeout_posterior <- function(x, ...) {
  check_no_dots(...)
  rows <- x$observations
  ages <- ifelse(is.na(rows$age_from), "", paste("ages", rows$age_from, "to", rows$age_to))
  rows$series <- trimws(gsub(" +", " ", paste(rows$district, rows$place, rows$kind, ages)))
  has_dates <- !anyNA(rows$date)
  rows$time <- if (has_dates) rows$date else rows$day
  ggplot2::ggplot(rows, ggplot2::aes(.data$time)) +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$low, ymax = .data$high,
                                         colour = "95% range, given the earlier ones")) +
    ggplot2::geom_point(ggplot2::aes(y = .data$observed, colour = "Observed")) +
    ggplot2::facet_wrap("series", scales = "free_y") +
    ggplot2::scale_colour_manual(values = c("#56b4e9", "black")) +
    ggplot2::labs(x = if (has_dates) "Date" else "Day", y = "Cases or prevalence", colour = NULL) +
    ggplot2::theme_minimal() + ggplot2::theme(legend.position = "bottom")
}
