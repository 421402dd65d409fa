test_that("generated numbers arrive and return bit for bit, by every route", {
  withr::local_seed(1)
  withr::local_options(OutDec = ",", scipen = -5, digits = 3)
  rates <- c(0.1 + 0.2, 1 / 3, 1.234, 12.125, 1e-300, runif(95) * 10^runif(95, -12, 1))
  table <- data.frame(name = paste0("p", seq_along(rates)), reproduction_rate = rates)
  expect_identical(run(village(points = table))$points$reproduction_rate, rates)
  grid <- list(reproduction_rate = rates)
  expect_identical(run(village(grid = grid))$points$reproduction_rate, rates)
  set <- list(reproduction_rate = rates[1])
  expect_identical(understood(village(), set)$parameters$reproduction_rate, rates[1])
})

test_that("generated names stay text, in a UTF-8 locale and in C", {
  withr::local_seed(2)
  for (locale in c("C.UTF-8", "C")) {
    withr::local_locale(LC_CTYPE = locale)
    names <- awkward_names(40)
    table <- data.frame(name = factor(names), population = 50)
    expect_identical(run(village(points = table))$points$point_name, names)
    result <- run(village(strategy = data.frame(name = names, population = 50 + seq_along(names))))
    expect_identical(unique(as.data.frame(result, table = "series")$strategy), names)
    title <- paste(names[9:20], collapse = "=")
    expect_identical(understood(village(), list(title = title))$title, title)
  }
})

test_that("names that all look like numbers or NA stay text", {
  for (names in list("NA", c("001", "002"))) {
    result <- run(village(points = list(name = names, population = rep(50, length(names)))))
    expect_identical(result$points$point_name, names)
  }
})

test_that("keys and paths may have accents in any encoding, under the C locale", {
  withr::local_locale(LC_CTYPE = "C")
  name <- "\u00e9t\u00e9"
  folder <- withr::local_tempdir()
  for (spelling in list(name, iconv(name, "UTF-8", "latin1"), rawToChar(charToRaw(name)))) {
    scenario <- village(season = list(name = spelling, days = 365, reproduction_rate = 1))
    key <- "\u00e9t\u00e9.reproduction_rate"
    season <- understood(scenario, structure(list(3), names = key))$season[[1]]
    expect_identical(season[c("name", "reproduction_rate")],
                     list(name = name, reproduction_rate = 3))
  }
  result <- run(village(), output = paste0(folder, "/-\u00e9 $(x) '*.h5"))
  expect_identical(charToRaw(list.files(folder)), charToRaw("-\u00e9 $(x) '*.h5"))
  expect_identical(fadeout_open(result$file)$points, result$points)
})

test_that("one value is a list where the key takes a list", {
  found <- understood(village(
    intervention = treatment(on = 5, coverage = 0.5), grid = list(mda = list(coverage = 0.7)),
    output = list(quantiles = 0.5), points = list(name = "a", population = 60),
    series = list(parameter = "recovery_rate", days = 0, values = 0.01, interpolation = "step")
  ))
  expect_identical(found$intervention[[1]]$on, 5)
  expect_identical(found$grid, list(mda.coverage = 0.7))
  expect_identical(found$output$quantiles, 0.5)
  expect_identical(found$points, list(name = "a", population = 60))
  expect_identical(found$series[[1]]$values, 0.01)
  expect_identical(understood(village(), list(output.quantiles = 0.1))$output$quantiles, 0.1)
})

test_that("the arguments of ranges and distributions are single values", {
  found <- understood(village(
    grid = list(population = c(from = 50, to = 70, count = 3)),
    uncertainty = list(method = "random", samples = 2, parameters = list(
      recovery_rate = list(distribution = "uniform", min = 0.01, max = 0.02),
      incubation_days = list(distribution = "choice", values = 10), reproduction_rate = 3
    ))
  ))
  expect_identical(found$grid$population, c(50, 60, 70))
  expect_identical(found$uncertainty$parameters[-1],
                   list(incubation_days = 10, reproduction_rate = 3))
})

test_that("age groups are a pair, a list, a matrix or a data frame", {
  written <- function(groups) toml_value(groups, "output.age_groups", NULL)
  expect_identical(written(c(0, 5)), "[[0, 5]]")
  for (groups in list(list(c(0, 5), c(2, 10)), rbind(c(0, 5), c(2, 10)),
                      data.frame(from = c(0, 2), to = c(5, 10)))) {
    expect_identical(written(groups), "[[0, 5], [2, 10]]")
  }
})

test_that("a species has a list of values under its dotted key", {
  found <- understood(list(
    model = "imperial", population = 100, days = 5, replicates = 1, parameters = c(eir = 20),
    initial = list(equilibrium = TRUE), vector = list(species = "funestus"),
    output = list(age_groups = c(0, 5)),
    intervention = list(type = "bed_nets", on = 1:2, coverage = 0.5,
                        funestus.death_chance = c(0.2, 0.1))
  ))
  expect_identical(found$intervention[[1]]$funestus.death_chance, c(0.2, 0.1))
  expect_identical(found$output$age_groups, list(c(0, 5)))
})

test_that("factors give their labels, and dates their days", {
  start <- as.Date("2024-02-27")
  found <- understood(village(
    model = factor("macdonald"), title = 7, days = start + 10,
    start_date = as.POSIXct("2024-02-27", tz = "Pacific/Auckland"),
    intervention = treatment(on = start + 3, coverage = factor(".5")),
    grid = list(population = factor(c("070", "1e+02", "60")))
  ))
  expect_identical(found[c("title", "start_date", "days")],
                   list(title = "7", start_date = start, days = 10))
  expect_identical(found$intervention[[1]][c("coverage", "on")], list(coverage = 0.5, on = 3))
  expect_identical(found$grid$population, c(70, 100, 60))
})

test_that("a large seed keeps every digit, or is refused", {
  expect_identical(understood(village(seed = 2^53 - 1))$seed, 2^53 - 1)
  for (seed in c("9007199254740993", "18446744073709551615")) {
    expect_identical(understood(village(), list(seed = seed))$seed, seed)
  }
  expect_refusal(run(village(seed = 2^53)), "lost its last digits")
})
