study <- village(start_date = as.Date("2024-01-01"), grid = list(reproduction_rate = c(1, 5)))
result <- run(study)

test_that("tables are tidy, and their columns have the right types", {
  expect_identical(data.frame(result)$reproduction_rate, c(1, 5))
  series <- as.data.frame(result, table = "series")
  expect_identical(series$date, rep(study$start_date + seq(0, 20, 5), 2))
  runs <- as.data.frame(result, table = "replicates")
  expect_identical(runs$faded_out, rep(FALSE, 8))
  expect_identical(runs$day_faded_out, rep(NA_real_, 8))
  expect_refusal(as.data.frame(result, table = "places"), "has no places")
  expect_refusal(as.data.frame(result, "series"), "by name")
  expect_refusal(as.data.frame(result, tabel = "series"), "tabel")
})

test_that("print and summary give the program's answer", {
  expect_output(print(result), "reproduction_rate")
  many <- list(model = "macdonald", population = 20, days = 5, replicates = 2,
               initial = list(cases = 1), grid = list(reproduction_rate = 1:30))
  expect_output(print(fadeout_run(many, quiet = TRUE)), "best 24 of the 30 points.*fade-out +95%")
  expect_output(print(summary(result)), "all = TRUE) adds", fixed = TRUE)
  expect_output(print(summary(result, all = TRUE)), "high +difference")
  expect_identical(as.data.frame(summary(result))$new_cases, result$points$new_cases)
  check <- fadeout_check(study, threads = 1)
  expect_identical(as.data.frame(check)$runs, 8)
  expect_output(print(check), "points +2")
})

test_that("the answer's sentences are printed, and its figure is the one that is drawn", {
  imports <- run(village(intervention = list(type = "importation", rate = 0.1),
                         parameters = c(reproduction_rate = 1), initial = c(cases = 0)))
  answer <- as.data.frame(imports, table = "answer")
  expect_match(answer$text[1], "^The chance of being free")
  expect_output(print(imports), answer$text[1], fixed = TRUE)
  expect_identical(summary(imports)$answer, answer)
  expect_identical(plot(imports, table = "points")$labels$x, "free_probability")
})

test_that("plots show the tables' numbers", {
  series <- as.data.frame(result, table = "series")
  expect_identical(ggplot2::layer_data(plot(result), 2)$y, series$prevalence_mean)
  expect_identical(ggplot2::layer_data(plot(result, "fadeout_probability"), 1)$xmax,
                   result$points$fadeout_probability_high)
  expect_identical(levels(point_labels(result$points)), paste("reproduction_rate =", c(1, 5)))
  expect_refusal(plot(result, "prevalance"), "prevalence_mean")
})

test_that("splitting is drawn by point", {
  rare <- run(village(population = 10, estimator = list(method = "splitting", particles = 20)))
  expect_identical(ggplot2::layer_data(plot(rare), 2)$x, rare$points$fadeout_probability)
})

test_that("a run without an output leaves no file", {
  before <- list.files(tempdir())
  run(study)
  expect_refusal(run(village(population = -1)), "population")
  expect_identical(list.files(tempdir()), before)
})

test_that("a result can be extended to that of a larger study", {
  file <- tempfile(fileext = ".h5")
  run(village(), set = list(replicates = 70), output = file)
  larger <- run(village(), set = list(replicates = 150), output = file, extend = TRUE)
  expect_identical(larger$points, run(village(), set = list(replicates = 150))$points)
  expect_refusal(run(village(), extend = TRUE), "needs output")
})

test_that("another study's file is replaced only by force", {
  file <- withr::local_tempfile(fileext = ".h5")
  first <- run(study, output = file)
  expect_refusal(run(village(), output = file), "force")
  expect_identical(nrow(run(village(), output = file, force = TRUE)$points), 1L)
  expect_identical(nrow(as.data.frame(first, table = "series")), 10L)
})

test_that("solve finds the coverage that halves the prevalence", {
  scenario <- village(
    kernel = "deterministic", replicates = 1, days = 1,
    intervention = treatment(on = 0, coverage = 0.5),
    solve = list(key = "mda.coverage", min = 0, max = 1, outcome = "final_prevalence", target = 0.1)
  )
  solved <- fadeout_solve(scenario, threads = 1, quiet = TRUE)
  expect_equal(as.data.frame(solved)$value, 0.5, tolerance = 0.05)
  expect_identical(summary(solved)$points$status, "solved")
  expect_identical(ggplot2::layer_data(plot(solved), 2)$x, solved$points$value)
})

test_that("a fit recovers a rate, and its scenario and draws can be run", {
  scenario <- village(kernel = "deterministic", replicates = 1, days = 100)
  truth <- as.data.frame(run(scenario), table = "series")[c(11, 21), ]
  scenario$fit <- list(
    observations = data.frame(day = truth$day, prevalence = truth$prevalence_mean),
    parameters = list(reproduction_rate = c(min = 0.5, max = 8))
  )
  fit <- fadeout_fit(scenario, samples = 6, threads = 1, quiet = TRUE)
  expect_equal(as.data.frame(fit)$value, 2, tolerance = 1e-3)
  expect_identical(fit$scenario$parameters$reproduction_rate, summary(fit)$value)
  expect_output(print(fit), "reproduction_rate")
  expect_identical(ggplot2::layer_data(plot(fit), 2)$y, fit$observations$observed)
  fit$scenario$uncertainty <- list(method = "table", file = fit$draws)
  samples <- as.data.frame(run(fit$scenario), table = "samples")
  expect_identical(samples$reproduction_rate, fit$draws$reproduction_rate)
  expect_length(samples$reproduction_rate, 6)
})

test_that("a posterior is read by the posterior package, forecasts, and is tracked", {
  scenario <- village(population = 300, days = 300)
  scenario$fit <- list(
    method = "bayesian", samples = 256,
    observations = list(data.frame(day = c(30, 60, 90), cases = c(9, 12, 10)),
                        data.frame(day = 80, examined = 100, positive = 22)),
    parameters = list(reproduction_rate = list(distribution = "lognormal", meanlog = 0, sdlog = 1))
  )
  fit <- fadeout_fit(scenario, threads = 1, quiet = TRUE)
  expect_output(print(fit), "no infection was left")
  expect_identical(nrow(fit$observations), 4L)
  expect_s3_class(plot(fit), "ggplot")
  forecast <- run(fit$scenario)
  expect_identical(as.data.frame(forecast, table = "samples")$reproduction_rate,
                   fit$draws$reproduction_rate)
  later <- data.frame(day = c(60, 90, 120, 150), cases = c(NA, 10, 11, 80))
  expect_warning(tracked <- fadeout_track(fit$scenario, later, threads = 1, quiet = TRUE), "has NA")
  expect_identical(tracked$verdict, c("as expected", "above"))

  skip_if_not_installed("posterior")
  draws <- posterior::as_draws(fit)
  expect_identical(posterior::nchains(draws), 2L)
  expect_equal(as.numeric(posterior::summarise_draws(fit)$mean), fit$estimates$mean)
})
