// The sentences with which `run` and `summary` begin.
#pragma once

#include "results/stored_study.hpp"

namespace fadeout {

/// Returns the study's answer in one or two sentences, each on a line of its own.
std::string answer_in_words(const StoredStudy& study);

/// Returns the points in the order of their answers: the highest chance, or the lowest prevalence,
/// comes first.
std::vector<std::size_t> points_from_best(const StoredStudy& study);

/// Returns a text such as "for Kano with 'nets' and mda.every = 30". It is empty if the scenario
/// has no points, strategies or grid.
std::string point_in_words(const StoredStudy& study, std::size_t point);

}  // namespace fadeout
