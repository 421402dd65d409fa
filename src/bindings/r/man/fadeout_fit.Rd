\name{fadeout_fit}
\alias{fadeout_fit}
\title{Fit a Scenario to Observations}
\description{
Fits the keys in the scenario's \code{fit$parameters} to the surveys or counts of cases in
\code{fit$observations}. It stops and resumes as \code{\link{fadeout_run}} does.
}
\usage{
fadeout_fit(scenario, set = list(), output = NULL, samples = NULL,
  threads = NULL, ranks = NULL, launcher = NULL, max_time = NULL,
  quiet = FALSE)
}
\arguments{
  \item{scenario}{A named list with the keys of a scenario, or the path of a TOML file. See
    \link{fadeout-package} for how values are written.}
  \item{set}{A named list of values that replace those of the scenario, such as
    \code{list(replicates = 100, mda.coverage = 0.7)}.}
  \item{threads}{The threads of each rank. By default every core is used.}
  \item{quiet}{Whether to hide progress and other messages. Warnings are always raised.}
  \item{output}{A TOML file in which to keep the fitted scenario. The draws go beside it, with the
    ending \file{-draws.csv}, and a posterior with \file{-posterior.h5}. Earlier files of those names are replaced.}
  \item{samples}{The number of draws: 500 by default, and 0 for none. A posterior gives all its draws.}
  \item{ranks}{The number of MPI ranks to start with \command{mpirun}.}
  \item{launcher}{Instead of \code{ranks}, the words of a command that starts the program, such as
    \code{c("srun", "--mpi=pmix")}.}
  \item{max_time}{The seconds after which to stop, with an error of class \code{fadeout_stopped}.}
}
\value{
A list with these parts, and with \code{deviance}, \code{notes} and \code{warnings}.
  \item{estimates}{A data frame of each key's value and 95\% interval. \code{summary} returns it.}
  \item{observations}{A data frame of observed and fitted values. \code{plot} draws it.}
  \item{scenario}{The scenario with the estimates, ready to run.}
  \item{draws}{A data frame for the \code{file} of a scenario's \code{uncertainty}.}
\code{as.data.frame(fit, table = "draws")} returns any of the data frames.

A Bayesian fit has \code{log_evidence} and \code{free_now_probability} in place of the deviance, and
the data frames \code{quiet_months} and \code{transmission}. Running its \code{scenario} is the
forecast. \code{\link{fadeout_report}} draws it, and \code{posterior::as_draws_df} reads it.
}
\examples{
if (nzchar(Sys.which("fadeout"))) {
  surveys <- data.frame(day = c(50, 100), examined = 200, positive = c(45, 52))
  fadeout_fit(samples = 0, threads = 1, list(
    model = "macdonald", kernel = "deterministic", days = 100,
    initial = list(prevalence = 0.2),
    fit = list(observations = surveys,
               parameters = list(reproduction_rate = list(min = 0.5, max = 8)))
  ))
}
}
