# Runs the program without a shell, and turns what it says into R's conditions.

# Returns the standard output as `text`, and the `warnings`. Those in `known` are not raised again,
# and `folder` is left out of messages. `status_file` marks a command that can stop and resume.
call_program <- function(words, launcher = NULL, folder = NULL, status_file = NULL, quiet = FALSE,
                         known = character()) {
  command <- as_bytes(c(launcher, find_program(), words))
  streams <- new_folder()
  on.exit(remove_path(streams))
  out <- file.path(streams, "out")
  err <- file.path(streams, "err")
  process <- processx::process$new(command[1], command[-1], stdout = out, stderr = err)
  on.exit(stop_process(process, can_resume = !is.null(status_file)), add = TRUE, after = FALSE)

  listener <- new_listener(err, folder, quiet, known)
  while (process$is_alive()) {
    process$wait(200)
    listener$relay()
  }
  said <- listener$relay()
  check_status(exit_status(process, status_file), said)
  list(text = decode(read_bytes(out)), warnings = of_kind(said, "warning"))
}

# A launcher does not always pass on the program's status, so the status file goes first.
exit_status <- function(process, status_file) {
  if (!is.null(status_file) && file.exists(status_file)) return(as.integer(readLines(status_file)))
  status <- process$get_exit_status()
  if (!is.null(status_file) && identical(status, 0L)) NA else status
}

check_status <- function(status, said) {
  if (identical(status, 0L)) return()
  if (identical(status, 75L)) {
    fail("stopped before the end; give the same call again to resume", "fadeout_stopped")
  }
  errors <- of_kind(said, "error")
  if (length(errors) == 0) {
    errors <- c(sprintf("the program did not finish (status %d)", status), utils::tail(said, 10))
  }
  fail(paste(errors, collapse = "\n"), if (identical(status, 2L)) "fadeout_input_error")
}

# On SIGUSR1 the program saves its finished work, and launchers pass that signal on to every rank.
stop_process <- function(process, can_resume) {
  on.exit(process$kill())
  if (!can_resume || !process$is_alive()) return()
  for (signal in c(tools::SIGUSR1, tools::SIGTERM)) {
    if (process$is_alive()) process$signal(signal)
    suspendInterrupts(process$wait(10000))
  }
  message("fadeout: stopped; give the same call again to resume")
}
