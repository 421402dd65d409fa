\name{fadeout_allocate}
\alias{fadeout_allocate}
\alias{as.data.frame.fadeout_allocation}
\alias{plot.fadeout_allocation}
\alias{print.fadeout_allocation}
\title{Choose a Strategy for Each District within a Budget}
\description{
Finds the plan with the most health for the money, exactly. The study needs \code{burden},
strategies and unit costs.
}
\usage{
fadeout_allocate(result, budget = NULL, outcome = NULL, rules = NULL, steps = 100)
\method{as.data.frame}{fadeout_allocation}(x, row.names = NULL, optional = FALSE, ...,
              table = "plan")
\method{plot}{fadeout_allocation}(x, ...)
\method{print}{fadeout_allocation}(x, ...)
}
\arguments{
\item{result}{A result of \code{\link{fadeout_run}}, or the path of its file.}
\item{budget}{The most that all districts may cost. Without it, the plan buys whatever has a net
benefit, or there is only the curve.}
\item{outcome}{\code{"dalys"}, \code{"deaths"}, \code{"cases"} or \code{"elimination"}.}
\item{rules}{A data frame or a file, with the column \code{name}, and any of \code{forbid},
\code{only} and \code{weight}.}
\item{steps}{The steps of the curve of gain against budget.}
\item{x}{An allocation.}
\item{table}{\code{"plan"}, \code{"totals"}, \code{"steps"}, \code{"curve"} or \code{"answer"}.}
\item{row.names, optional, ...}{Not used.}
}
\value{A list of those data frames, with \code{notes} and \code{warnings}. Its plot is the curve.}
