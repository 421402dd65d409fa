// The results revisions, and the changes of numbers that came with each.
#pragma once

namespace fadeout {

/// The results revision is raised whenever a change alters the numbers of any scenario. The program
/// can still give the numbers of every earlier revision, so that a study that was begun under one
/// can be finished.
inline constexpr int latest_revision = 4;

/// The revision that added the baseline, the outcomes of a programme, and all that rests on them.
inline constexpr int programme_revision = 3;

/// The revision from which larval habitat follows the recent rain, and not each day's alone.
inline constexpr int rain_memory_revision = 4;

/// The revision from which a strategy's `rounds = 0` holds in places with rounds of their own.
inline constexpr int switching_off_revision = 4;

/// The revision from which only a case from outside is imported, for a whole region's elimination.
inline constexpr int region_elimination_revision = 4;

/// The revision from which `solve` gives a value whose interval reaches beyond a bound.
inline constexpr int open_solution_revision = 4;

/// The revision from which each district has random streams of its own.
inline constexpr int district_streams_revision = 4;

/// The revision from which calibration by simulation fits a line to all its runs.
inline constexpr int regression_revision = 4;

/// The revision from which a place's later nets and sprays are pooled.
inline constexpr int pooling_revision = 4;

/// The revision that added [burden] and groups of uncertain keys.
inline constexpr int burden_revision = 4;

/// The revision that added vivax, and reported cases.
inline constexpr int surveillance_revision = 4;

/// The revision that added Bayesian fits, forecasts from them, and series under splitting.
inline constexpr int inference_revision = 4;

/// The revision from which `solve` simulates several futures from one past.
inline constexpr int futures_revision = 4;

}  // namespace fadeout
