test_that("every example is written as it was read", {
  names <- fadeout_example()$name
  expect_gt(length(names), 20)
  for (name in names) {
    scenario <- fadeout_example(name)
    expect_identical(read_toml(paste(scenario_toml(scenario, NULL), collapse = "\n")), scenario)
  }
})

test_that("the reader keeps the order of keys, and refuses what it does not know", {
  expect_identical(read_toml("[grid] # \"\nb.c = [1, 2e1,]\n\"a#\" = { x = \"=\\\"\" }"),
                   list(grid = list(b.c = c(1, 20), `a#` = list(x = "=\""))))
  for (text in c("a = 'b'", "a = \"\"\"b\"\"\"", "a = [1", "a = 0x10", "[[a.b]]", "a = 12:30:00")) {
    expect_error(read_toml(text), "TOML", class = "fadeout_error")
  }
})
