library(testthat)
library(fadeout)

if (nzchar(Sys.which("fadeout"))) {
  test_check("fadeout")
} else {
  message("The tests are skipped, since they need the program fadeout on PATH.")
}
