# The program's worked examples.

fadeout_example <- function(name = NULL) {
  if (is.null(name)) {
    return(as_frame(parse_output(call_program(c("example", "--format=json")))$examples))
  }
  read_toml(call_program(c("example", "--", option_text(name, "name")))$text)
}
