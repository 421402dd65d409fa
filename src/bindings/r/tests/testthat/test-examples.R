test_that("every example is written as it was read", {
  names <- fadeout_example()$name
  expect_gt(length(names), 20)
  for (name in names) {
    scenario <- fadeout_example(name)
    expect_identical(from_toml(scenario_toml(scenario, NULL)), scenario)
  }
})

test_that("a scenario file keeps the order of its keys, and each value its type", {
  expect_identical(from_toml("[grid] # \"\nb.c = [1, 2e1,]\n\"a#\" = { x = \"=\\\"\" }\nb.a = []"),
                   list(grid = list(b.c = c(1, 20), `a#` = list(x = "=\""), b.a = list())))
  expect_identical(from_toml("on = [2024-01-01]\nname = '2024-01-01'\nages = [[1], [2, 3]]"),
                   list(on = as.Date("2024-01-01"), name = "2024-01-01", ages = list(1, c(2, 3))))
  for (text in c("a = [1", "a = 12:30:00", "a = inf")) expect_refusal(from_toml(text), "toml:1")
})
