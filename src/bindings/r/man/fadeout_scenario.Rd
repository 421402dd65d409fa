\name{fadeout_scenario}
\alias{fadeout_scenario}
\title{Read a Scenario File}
\description{Returns a scenario file as a list, so that you can add to it before you run it.}
\usage{
fadeout_scenario(path)
}
\arguments{
  \item{path}{The path of a TOML file, such as the one that \code{\link{fadeout_import}} returns.
    A result file gives the scenario that it stores, and a posterior gives its forecast.}
}
\value{The scenario as a plain list. It names its tables by their full paths.}
