\name{fadeout_import}
\alias{fadeout_import}
\title{Import a Site File}
\description{Turns a malariaverse site file, in the layout of 2022, 2025 or 2026, into a scenario
  and tables that you can read and edit. It says what it used and what it left out, and warns of
  each surprise in the file.}
\usage{
fadeout_import(site, output, calibrate = FALSE, burn_in = 0, first_year = NULL,
               last_year = NULL, netz = FALSE, force = FALSE, quiet = FALSE,
               parasite = NULL, project_to = NULL)
}
\arguments{
  \item{site}{The site file's list, or the path of an \code{.rds} or \code{.rda} file, of a folder
    of CSV files, or of a workbook.}
  \item{output}{The folder to write \code{country.toml} and its tables in.}
  \item{calibrate}{Whether to match the file's prevalences, instead of using its EIRs.}
  \item{burn_in}{The years by which to start earlier.}
  \item{first_year, last_year}{By default, those of the file's interventions.}
  \item{netz}{Whether to turn net use into distributions as the package netz does.}
  \item{force}{Whether to replace the files of an earlier import.}
  \item{quiet}{Whether to leave out the account of the tables that were read.}
  \item{parasite}{\code{"falciparum"}, the default, or \code{"vivax"}.}
  \item{project_to}{A year to go on to. The last three years' nets, and the last year's spraying and
    chemoprevention, are repeated as interventions whose names start with \code{future_}.}
}
\value{The path of the scenario, for \code{\link{fadeout_run}} or \code{\link{fadeout_scenario}}.}
