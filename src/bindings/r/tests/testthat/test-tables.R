test_that("a data frame gives what its file gives", {
  scenario <- village(start_date = as.Date("2024-01-01"))
  rates <- data.frame(date = as.Date("2024-01-01") + c(0, 30), recovery_rate = c(0.01, 0.2))
  withr::local_dir(withr::local_tempdir())
  write.csv(rates, "rates.csv", row.names = FALSE)
  with_table <- function(table) {
    scenario$series <- list(
      list(parameter = "recovery_rate", file = table),
      list(parameter = "stability_index", file = data.frame(day = c(0, 30), stability_index = 2))
    )
    understood(scenario)
  }
  expect_identical(with_table(rates), with_table("rates.csv"))
  expect_identical(with_table(rates)$series[[1]]$values, c(0.01, 0.2))
})

test_that("places and their movement are data frames or a matrix", {
  names <- c("001", "002")
  places <- data.frame(name = names, population = c(40, 60))
  trips <- data.frame(from = names, to = rev(names), share = c(0.1, 0.2))
  shares <- matrix(c(0, 0.2, 0.1, 0), 2, dimnames = list(names, names))
  result <- run(village(places = places, movement = trips))
  expect_identical(as.data.frame(result, table = "places")$place, names)
  expect_identical(run(village(places = places, movement = shares))$points, result$points)
  expect_length(levels(ggplot2::layer_data(plot(result, table = "place_series"))$PANEL), 2)
})

test_that("a data frame may be given in set", {
  draws <- data.frame(recovery_rate = c(0.01, 0.02, 0.04))
  result <- run(village(), list(uncertainty.method = "table", uncertainty.file = draws))
  expect_identical(as.data.frame(result, table = "samples")$recovery_rate, draws$recovery_rate)
})

test_that("NA in a data frame is never passed over in silence", {
  table <- data.frame(name = c("a", "b"), reproduction_rate = c(3, NA))
  expect_warning(run(village(places = table)), "NA in 'reproduction_rate'.*scenario's value",
                 class = "fadeout_warning")
  expect_warning(expect_refusal(run(village(points = table)), "points.csv:3"), "NA in")
  expect_refusal(run(village(strategy = table)), "strategy.reproduction_rate: a value is missing")
})

two_places <- data.frame(name = c("North", "South"), population = c(40, 60))

test_that("a matrix whose dimensions say that it is transposed, or that has no names, is refused", {
  trips <- data.frame(origin = c("North", "South"), destination = c("South", "North"),
                      share = c(0.01, 0.05))
  moved <- function(movement) understood(village(places = two_places, movement = movement))
  expect_identical(run(village(places = two_places, movement = trips))$points,
                   run(village(places = two_places,
                               movement = xtabs(share ~ origin + destination, trips)))$points)
  transposed <- xtabs(share ~ destination + origin, trips)
  expect_refusal(moved(transposed), "transposed")
  names(dimnames(transposed))[1] <- ""
  expect_refusal(moved(transposed), "transposed")
  expect_refusal(moved(matrix(c(0, 0.05, 0.01, 0), 2)), "dimnames")
})

test_that("geometry, labelled numbers and differences of times are read", {
  places <- two_places
  places$geometry <- list(c(7.8, 12.6), c(7.5, 12.9))
  class(places$population) <- c("haven_labelled", "vctrs_vctr", "double")
  expect_identical(understood(village(places = places, days = as.difftime(2, units = "weeks"))),
                   understood(village(places = two_places, days = 14)))
  places$population <- list(40, 60)
  expect_refusal(run(village(places = places)), "a list")
})
