// The data sets of [burden].
#pragma once

#include "results/catalogue.hpp"

namespace fadeout {

Catalogue::OfBurden add_burden(ResultSink& sink, const ResultShape& shape);

}  // namespace fadeout
