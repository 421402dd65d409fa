small_site <- function() {
  site <- data.frame(iso3c = "XXA", name_1 = c("North", "South"))
  years <- merge(site, data.frame(year = 2020:2021))
  list(
    version = "made up",
    sites = site,
    eir = cbind(site, sp = "pf", eir = c(5, 20)),
    seasonality = list(seasonality_parameters = cbind(site, g0 = 2, g1 = 1, g2 = 0, g3 = 0, h1 = 0,
                                                      h2 = 0, h3 = 0)),
    vectors = list(vector_species = cbind(
      site, species = "gambiae", prop = 1, blood_meal_rates = 0.333, foraging_time = 0.69,
      Q0 = 0.92, phi_bednets = 0.85, phi_indoors = 0.9, mum = 0.132
    )),
    demography = data.frame(iso3c = "XXA", year = 2020, age_upper = c(5, 90),
                            adjusted_mortality_rates = c(0.06, 0.04)),
    interventions = list(
      treatment = list(implementation = cbind(years, day_of_year = 1, tx_cov = 0.4, prop_act = 1)),
      pmc = list(drug = "sp", age = c(60, 90),
                 implementation = cbind(years, day_of_year = 1, pmc_cov = 0.5))
    )
  )
}

test_that("a site file's list, or its file, becomes a scenario that runs", {
  path <- tempfile(fileext = ".rds")
  saveRDS(small_site(), path)
  for (site in list(small_site(), path)) {
    warnings <- capture_warnings(scenario <- fadeout_import(site, tempfile(), quiet = TRUE))
    expect_length(warnings, 2)
    expect_match(warnings, "only the start", all = FALSE)
    expect_match(warnings, "no table of population", all = FALSE)
    expect_match(readLines(scenario), "# 60, 90 days", all = FALSE)
    expect_equal(fadeout_check(scenario, quiet = TRUE)$points, 2)
  }
  expect_error(fadeout_import(small_site()["sites"], tempfile()), "has no table")
})

test_that("an imported scenario can be read as a list, which finds its tables from anywhere", {
  path <- suppressWarnings(fadeout_import(small_site(), tempfile(), quiet = TRUE))
  country <- fadeout_scenario(path)
  small <- list(population = 100, replicates = 2)
  run <- function(scenario) suppressWarnings(fadeout_run(scenario, small, quiet = TRUE))
  expect_identical(as.data.frame(run(country)), as.data.frame(run(path)))
  country$strategy <- list(list(name = "as before"), list(name = "no PMC", pmc.coverage = 0))
  expect_equal(nrow(as.data.frame(run(country))), 4)
  expect_error(fadeout_scenario(tempfile()), class = "fadeout_input_error")
})

test_that("a result file gives its scenario, and the dates of its surveys are dates", {
  path <- tempfile(fileext = ".h5")
  surveys <- data.frame(date = as.Date("2026-01-15"), prevalence = 0.2)
  first <- run(village(start_date = as.Date("2026-01-01"), calibrate = list(file = surveys)),
               output = path)
  expect_identical(as.data.frame(run(fadeout_scenario(path))), as.data.frame(first))
  expect_identical(as.data.frame(first, table = "calibration")$last_date, surveys$date)
})
