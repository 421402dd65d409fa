test_that("bad input is an error with the program's message", {
  expect_refusal(run(village(), list(populaton = 5)), "did you mean 'population'")
  expect_refusal(fadeout_check(village(population = -1)), "^population = -1: ")
  expect_refusal(run("absent.toml"), "absent.toml")
  expect_refusal(fadeout_open("absent.h5"), "absent.h5")
  expect_refusal(fadeout_example("--help"), "unknown example")
})

test_that("input that has no one meaning is refused", {
  expect_refusal(run(village(seed = NA)), "seed: a value is missing")
  expect_refusal(run(village(grid = list(population = c(50, NaN)))), "a value is missing")
  expect_refusal(run(village(), list(seed = NULL)), "NULL")
  expect_refusal(run(village(), list(5)), "needs a name")
  expect_refusal(run(village(), list(seed = 1, seed = 2)), "given twice")
  expect_refusal(run(c(village(), days = 5)), "given twice")
  expect_refusal(run(village(grid = expand.grid(population = 1:2))), "data frame cannot")
  expect_refusal(run(village(days = 2i)), "complex")
  expect_refusal(run(village(start_date = as.POSIXct("2024-01-01 12:00"))), "time of day")
  expect_refusal(run(village(title = "\xff")), "unknown encoding")
  expect_refusal(run(village(), max_time = NA), "max_time")
  expect_refusal(run(village(), force = NA), "TRUE or FALSE")
  expect_refusal(run(village(), ranks = 1.5), "whole number")
})

test_that("the program's warnings are raised once, and kept", {
  file <- withr::local_tempfile(fileext = ".h5")
  raised <- capture_warnings(
    result <- run(village(grid = list(population = 5:6)), list(population = 50), output = file)
  )
  expect_identical(raised, "--set fixes population, which the scenario varies")
  expect_identical(result$warnings, raised)
  expect_silent(summary(result))
  expect_warning(fadeout_open(file), "fixes population", class = "fadeout_warning")
})

test_that("what the program read is a message", {
  table <- data.frame(name = "a", population = 50)
  expect_message(fadeout_run(village(points = table), threads = 1), "read points.csv: 1 row")
})

test_that("the program is found by the option, and its absence brings advice", {
  program <- Sys.which("fadeout")
  withr::local_envvar(PATH = "")
  expect_error(fadeout_example(), "tools/build.*fadeout.program", class = "fadeout_program_error")
  withr::local_options(fadeout.program = program)
  expect_true("kankiya" %in% fadeout_example()$name)
  expect_error(run(village(), ranks = 2), "mpirun", class = "fadeout_program_error")
})

test_that("a launcher that never starts the program is a failure", {
  expect_error(run(village(), launcher = "true"), "did not finish", class = "fadeout_error")
})

test_that("a warning that names its point comes once", {
  scenario <- list(model = "imperial", population = 1000, days = 30, replicates = 1,
                   parameters = list(rain_g0 = 1, rain_g1 = -1.6), grid = list(eir = c(2, 50)),
                   initial = list(burn_in_days = 730),
                   vector = list(list(species = "gambiae"),
                                 list(species = "funestus", share = 0.03)))
  expect_length(grep("funestus dies out", suppressWarnings(run(scenario))$warnings), 1)
})
