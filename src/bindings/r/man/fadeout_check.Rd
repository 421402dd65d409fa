\name{fadeout_check}
\alias{fadeout_check}
\title{Check a Scenario}
\description{Validates a scenario without running it, and estimates its time, memory and file size.}
\usage{
fadeout_check(scenario, set = list(), threads = NULL, quiet = FALSE)
}
\arguments{
  \item{scenario}{A named list with the keys of a scenario, or the path of a TOML file. See
    \link{fadeout-package} for how values are written.}
  \item{set}{A named list of values that replace those of the scenario, such as
    \code{list(replicates = 100, mda.coverage = 0.7)}.}
  \item{threads}{The threads of each rank. By default every core is used.}
  \item{quiet}{Whether to hide progress and other messages. Warnings are always raised.}
}
\value{
A list with \code{points}, \code{runs}, \code{seconds}, \code{memory_bytes}, \code{file_bytes}, the
model's thresholds, \code{notes} and \code{warnings}. \code{as.data.frame} gives its figures as a row.
}
\examples{
if (nzchar(Sys.which("fadeout"))) {
  fadeout_check(fadeout_example("island"), threads = 1)
}
}
