\name{fadeout_report}
\alias{fadeout_report}
\title{Draw a Report}
\description{
Draws results as one HTML page that works offline. The program needs Python with matplotlib and h5py
for this.
}
\usage{
fadeout_report(results, output, observations = NULL, site = NULL,
  columns = NULL, where = NULL, date_order = NULL, confirm = NULL,
  figures = NULL, figure_format = NULL, quiet = FALSE, sheet = NULL,
  budget = NULL, outcome = NULL, rules = NULL, map = NULL, map_names = NULL)
}
\arguments{
  \item{results}{A result or the path of its file, or a list of those. Studies are compared with the
    first, and the list's names label them.}
  \item{output}{The path of the page.}
  \item{observations}{Surveys to draw on top, as a data frame or a path.}
  \item{site}{The site whose surveys to draw.}
  \item{columns}{The table's own names for columns, as in \code{c(positive = "pf_pos")}.}
  \item{where}{The rows to use, as in \code{list(village = "Ajura")}.}
  \item{date_order}{\code{"day_first"} or \code{"month_first"}, for dates that are text.}
  \item{confirm}{The subjects of warnings to accept.}
  \item{figures}{A folder that also gets each plot as a file.}
  \item{figure_format}{\code{"svg"}, the default, \code{"pdf"} or \code{"png"}.}
  \item{quiet}{Whether to hide messages.}
  \item{sheet}{The sheet with the surveys, if they are in a workbook that has several.}
  \item{budget, outcome, rules}{The plan to show, as for \code{\link{fadeout_allocate}}.}
  \item{map}{The path of a GeoJSON file with the districts' borders.}
  \item{map_names}{The property of its features that names them; by default the one that fits best.}
}
\value{The path of the page, invisibly.}
\examples{
\dontrun{
fadeout_report(fadeout_run(fadeout_example("island")), "island.html")
}
}
