country <- run(village(
  population = 2000, days = 730, start_date = as.Date("2026-01-01"),
  parameters = list(reproduction_rate = 1.5, recovery_rate = 0.02, stability_index = 2),
  points = data.frame(name = c("North", "South")),
  burden = list(file = data.frame(site = c("North", "South"), people = c(1e4, 5e4))),
  intervention = list(name = "irs", type = "vector_control", density_cut = 0.2, unit_cost = 1),
  strategy = data.frame(name = c("none", "spray"), irs.rounds = c(0, 1))
))

test_that("a budget buys the best plan that the rules allow", {
  plan <- fadeout_allocate(country, 55000)
  expect_identical(as.data.frame(plan)$strategy, c("none", "spray"))
  expect_equal(plan$totals$gain, country$points$total_cases_averted[4])
  expect_output(print(plan), "For 60,000 people in 2 districts")
  expect_equal(ggplot2::layer_data(plot(plan))$y, plan$curve$gain)
  ruled <- fadeout_allocate(country, 55000, rules = data.frame(name = "South", forbid = "spray"))
  expect_identical(ruled$plan$strategy, c("spray", "none"))
  expect_identical(nrow(fadeout_allocate(country, steps = 4)$curve), 5L)
  expect_refusal(fadeout_allocate(country, 55000, "deaths"), "no severe disease")
})

test_that("a result's warnings are not given again under the name of a temporary file", {
  doubtful <- suppressWarnings(run(village(
    points = data.frame(name = c("North", "South")), burden = list(people = 1e4),
    intervention = list(name = "irs", type = "vector_control", density_cut = 0.2, unit_cost = 1),
    strategy = data.frame(name = c("none", "spray"), irs.rounds = c(0, 1))
  )))
  expect_match(doubtful$warnings, "^each of the 2 districts")
  expect_length(capture_warnings(fadeout_allocate(doubtful, 1e6)), 0)
})

test_that("the burden is tidy, and its plot sums the districts under a legend", {
  burden <- as.data.frame(country, table = "burden")
  expect_equal(sum(burden$cases), sum(country$points$total_cases))
  drawing <- plot(country, "cases")
  whole <- burden[burden$year < 2028, ]
  expect_equal(ggplot2::layer_data(drawing)$y,
               as.vector(tapply(whole$cases, whole[c("year", "strategy")], sum)))
  expect_identical(levels(drawing$data$.label), c("none", "spray"))
})

test_that("each district has a panel, in which the strategies have the colours", {
  curves <- ggplot2::layer_data(plot(country), 2)
  series <- as.data.frame(country, table = "series")
  expect_identical(curves$y[curves$PANEL == 2], series$prevalence_mean[series$point >= 2])
  expect_length(unique(curves$colour), 2)
})

test_that("a large grid is coloured by strategy", {
  many <- run(village(
    intervention = treatment(coverage = 0.5), grid = list(population = 50:60),
    strategy = data.frame(name = c("none", "treat"), mda.rounds = c(0, 1))
  ))
  expect_length(unique(ggplot2::layer_data(plot(many), 2)$colour), 2)
})

test_that("a calibration is drawn as its surveys against the model", {
  surveys <- data.frame(site = c("North", "South"), day = 100, prevalence = c(0.2, 0.4))
  calibrated <- run(village(
    days = 200, parameters = list(stability_index = 2), initial = list(),
    points = data.frame(name = c("North", "South")), calibrate = list(file = surveys)
  ))
  dots <- ggplot2::layer_data(plot(calibrated, table = "calibration"), 2)
  expect_identical(dots$y, c(0.2, 0.4))
  expect_equal(dots$x, dots$y, tolerance = 0.05)
  expect_length(unique(dots$colour), 2)
})
