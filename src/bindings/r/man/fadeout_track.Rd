\name{fadeout_track}
\alias{fadeout_track}
\title{Check Observations Against a Plan}
\description{
Simulates a scenario with its uncertainty, and says which surveys or counts of cases lie outside the
range that it expects. A programme that goes as planned raises a false alarm in at most 5\% of whole
series.
}
\usage{
fadeout_track(scenario, observations, set = list(), strategy = NULL,
  columns = NULL, where = NULL, sheet = NULL, date_order = NULL,
  confirm = NULL, threads = NULL, quiet = FALSE)
}
\arguments{
  \item{scenario}{A named list with the keys of a scenario, or the path of a TOML file.}
  \item{observations}{A data frame, or the path of a table.}
  \item{set}{A named list of values that replace those of the scenario, such as
    \code{list(fit.reporting = 0.6)}.}
  \item{strategy}{The name of the strategy that is being followed, if there are several.}
  \item{columns, where, sheet, date_order, confirm}{How to read the table, as for
    \code{\link{fadeout_report}}.}
  \item{threads}{By default every core is used.}
  \item{quiet}{Whether to hide progress and other messages. Warnings are always raised.}
}
\value{
A data frame with a row for each observation, and the columns \code{observed}, \code{expected},
\code{low}, \code{high} and \code{verdict}. Its attribute \code{answer} names the first that is off
course.
}
\examples{
if (nzchar(Sys.which("fadeout"))) {
  plan <- list(model = "macdonald", population = 500, days = 100,
               parameters = list(reproduction_rate = 0.5), initial = list(prevalence = 0.2))
  fadeout_track(plan, data.frame(day = c(50, 100), examined = 200, positive = c(35, 80)),
                threads = 1)
}
}
