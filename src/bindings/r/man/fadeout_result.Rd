\name{fadeout_result}
\alias{fadeout_result}
\alias{fadeout_open}
\alias{as.data.frame.fadeout_result}
\alias{summary.fadeout_result}
\alias{plot.fadeout_result}
\title{Open, Tabulate and Plot a Result}
\description{
A result comes from \code{\link{fadeout_run}}, from \code{\link{fadeout_solve}}, or from a file that
the program wrote.
}
\usage{
fadeout_open(file)

\method{as.data.frame}{fadeout_result}(x, row.names = NULL, optional = FALSE, ...,
  table = "points")

\method{summary}{fadeout_result}(object, ..., all = FALSE)

\method{plot}{fadeout_result}(x, y = NULL, ..., table = NULL)
}
\arguments{
  \item{all}{Whether to print every point, its difference from the first, and every ranking.}
  \item{file}{The path of an HDF5 result file.}
  \item{x, object}{A result.}
  \item{table}{One of \code{"points"}, \code{"series"}, \code{"replicates"}, \code{"samples"},
    \code{"sensitivity"}, \code{"places"}, \code{"place_series"}, \code{"calibration"},
    \code{"burden"}, \code{"years"}, \code{"costs"}, \code{"burden_totals"}, \code{"information"} and
    \code{"answer"}, which has the answer's sentences. A solution has only the first and the last.
    \code{plot} draws \code{"series"}, \code{"points"}, \code{"place_series"}, \code{"years"} or
    \code{"calibration"}.}
  \item{y}{The name of the column to draw. By default it is the mean prevalence over time, or else
    the figure that the answer judges each point by.}
  \item{row.names, optional, ...}{Not used.}
}
\details{
A result carries its file within it, so it can be kept with \code{saveRDS}. Only an \code{output}
above 50 MB, outside R's temporary folder, is read from where it is. It is then an error if that
file has changed or gone.
}
\value{
\code{fadeout_open} returns a result, \code{as.data.frame} a data frame and \code{plot} a ggplot.
\code{summary} returns a list of data frames and notes, which prints as the program's summary.
}
\examples{
if (nzchar(Sys.which("fadeout"))) {
  result <- fadeout_run(fadeout_example("island"), list(replicates = 10), threads = 1)
  head(as.data.frame(result, table = "series"))
}
}
