# Runs lintr on the R files that are named on the command line, and fails if it finds anything.

# R CMD check covers the use of objects, for which lintr would need the package to be installed.
linters <- lintr::linters_with_defaults(
  line_length_linter = lintr::line_length_linter(100),
  object_usage_linter = NULL
)
findings <- lapply(commandArgs(trailingOnly = TRUE), lintr::lint, linters = linters)
for (found in Filter(length, findings)) print(found)
quit(status = as.integer(sum(lengths(findings)) > 0))
