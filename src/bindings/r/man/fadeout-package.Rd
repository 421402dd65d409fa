\name{fadeout-package}
\alias{fadeout-package}
\alias{fadeout}
\docType{package}
\title{Ensembles of Stochastic Malaria Models}
\description{
Runs the program \command{fadeout} on scenarios that are lists, and returns tidy data frames. Start
with \code{\link{fadeout_example}} and \code{\link{fadeout_run}}. The program's manual describes the
models and the keys of a scenario.
}
\section{Values}{
A table of the scenario is a named list. A repeated table, such as \code{intervention}, is a list of
those, or a data frame with a row for each. A data frame may stand for any \code{file}, for the
\code{observations} of a fit, and for the whole of \code{points}, \code{places} or \code{movement}.

Numbers keep every bit. One value is a list wherever the key takes a list. A factor gives its
labels, and a \code{Date} a date. Give a seed of \eqn{2^{53}}{2^53} or more as text. \code{NA} and
\code{NULL} are errors, except that \code{NA} in a data frame that stands for a file is an empty
cell, with a warning.
}
\section{Options}{
\describe{
  \item{\code{fadeout.program}}{The path of the program. By default it is found on \env{PATH}.}
  \item{\code{fadeout.max_bytes}}{The size up to which a result carries a copy of its
    \code{output}, 50 MB by default.}
}
}
\section{Conditions}{
Errors have the class \code{fadeout_error}. Bad input also has \code{fadeout_input_error}, a run
that stopped and can resume has \code{fadeout_stopped}, and a missing program or launcher has
\code{fadeout_program_error}. Warnings have the class \code{fadeout_warning}.
}
