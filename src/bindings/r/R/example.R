# The program's worked examples.

fadeout_example <- function(name = NULL) {
  if (is.null(name)) {
    return(as_frame(parse_output(call_program(c("example", "--format=json")))$examples))
  }
  path <- tempfile("fadeout-")
  on.exit(remove_path(path))
  write_utf8(call_program(c("example", "--", option_text(name, "name")))$text, path)
  read_scenario(path)
}
