// The results for each place of a region.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "analysis/tables.hpp"

namespace fadeout {

/// Writes a row for each point and place.
void write_places(TableWriter& out, const StoredStudy& study, const TableOptions& options);

/// Writes a row for each point, place and output day.
void write_place_series(TableWriter& out, const StoredStudy& study, const TableOptions& options);

/// Returns the mean population of each place at a point.
std::vector<double> residents_at(const StoredStudy& study, std::size_t point);

/// Returns the sentence that names the sinks of a calibrated region, given each place's own
/// reproduction rate.
std::string sinks_text(std::span<const Place> places, std::span<const double> reproduction_rates);

/// Says which places are sinks, if the study is of a calibrated region.
std::vector<std::string> advice_on_places(const StoredStudy& study);

/// The most rows of places that a table for people has.
inline constexpr std::size_t max_listed_places = 40;

}  // namespace fadeout
