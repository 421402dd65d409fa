// The few uncertain keys that matter most, for the short summary.
#pragma once

#include "results/stored_study.hpp"
#include "results/table.hpp"

namespace fadeout {

/// Ranks the keys once: for the first outcome that has indices, which is the answer if possible,
/// and at the best point that has them. Returns the notes on that ranking, and on the outcomes that
/// it passed over. The study must have uncertain keys, and `points` is from points_from_best().
std::vector<std::string> write_leading_keys(TableWriter& out, const StoredStudy& study,
                                            std::span<const std::size_t> points);

}  // namespace fadeout
