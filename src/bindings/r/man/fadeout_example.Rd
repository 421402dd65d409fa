\name{fadeout_example}
\alias{fadeout_example}
\title{Worked Examples}
\description{Returns one of the program's worked examples, to run or to change.}
\usage{
fadeout_example(name = NULL)
}
\arguments{
  \item{name}{The name of an example.}
}
\value{The scenario as a plain list. Without a name, a data frame that describes every example.}
\examples{
if (nzchar(Sys.which("fadeout"))) {
  str(fadeout_example("kankiya"))
}
}
