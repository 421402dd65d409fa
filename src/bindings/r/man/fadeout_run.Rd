\name{fadeout_run}
\alias{fadeout_run}
\alias{fadeout_solve}
\title{Run or Solve a Scenario}
\description{
\code{fadeout_run} simulates a scenario. \code{fadeout_solve} finds the value of a key at which an
outcome meets a target, as the scenario's \code{solve} asks.
}
\usage{
fadeout_run(scenario, set = list(), output = NULL, threads = NULL,
  ranks = NULL, launcher = NULL, max_time = NULL, force = FALSE,
  quiet = FALSE, extend = FALSE)

fadeout_solve(scenario, set = list(), output = NULL, threads = NULL,
  ranks = NULL, launcher = NULL, max_time = NULL, force = FALSE,
  quiet = FALSE)
}
\arguments{
  \item{scenario}{A named list with the keys of a scenario, or the path of a TOML file. See
    \link{fadeout-package} for how values are written.}
  \item{set}{A named list of values that replace those of the scenario, such as
    \code{list(replicates = 100, mda.coverage = 0.7)}.}
  \item{threads}{The threads of each rank. By default every core is used.}
  \item{quiet}{Whether to hide progress and other messages. Warnings are always raised.}
  \item{output}{The HDF5 file to keep. By default none is kept.}
  \item{ranks}{The number of MPI ranks to start with \command{mpirun}.}
  \item{launcher}{Instead of \code{ranks}, the words of a command that starts the program, such as
    \code{c("srun", "--mpi=pmix")}.}
  \item{max_time}{The seconds after which to stop, with an error of class \code{fadeout_stopped}.}
  \item{force}{Whether to start afresh, and replace what is under the name \code{output}.}
  \item{extend}{Whether to keep what still holds of the result under that name, and run only what is
    new.}
}
\details{
After an interrupt or \code{max_time}, the same call resumes the work. Without \code{output} that
holds only within one R process.
}
\value{A \link{fadeout_result}.}
\examples{
if (nzchar(Sys.which("fadeout"))) {
  fadeout_run(fadeout_example("island"), set = list(replicates = 10), threads = 1)
}
}
