#include "analysis/choices.hpp"

#include <algorithm>
#include <numeric>

#include "analysis/comparison.hpp"
#include "analysis/headline.hpp"
#include "analysis/phrases.hpp"

namespace fadeout {
namespace {

/// Averages figures by point into `count` figures, each over the rows of [points].
std::vector<Interval> mean_over_rows(std::vector<Interval> by_point, std::size_t count) {
  if (by_point.size() == count) return by_point;
  const std::size_t rows = by_point.size() / count;
  std::vector<Interval> means(count, {0, unset, unset});
  for (std::size_t point = 0; point < by_point.size(); ++point)
    means[point % count].value += by_point[point].value;
  for (Interval& mean : means) mean.value /= static_cast<double>(rows);
  return means;
}

}  // namespace

Choices::Choices(const StoredStudy& study) : Choices(study, deciding_outcome(study)) {}

Choices::Choices(const StoredStudy& study, std::string outcome)
    : study_(study),
      outcome_(std::move(outcome)),
      scale_(study.outcome(study.defined_outcome(outcome_).value()).scale),
      by_point_(study.estimates(study.defined_outcome(outcome_).value())) {
  const std::size_t in_a_row = study.points / study.layout.rows();
  figures_ = mean_over_rows(by_point_, in_a_row > 1 ? in_a_row : study.points);
  order_ = order_of(figures_);
}

std::vector<std::size_t> Choices::order_of(std::span<const Interval> figures) const {
  const auto means_of = [&](std::string_view name) {
    const std::optional<std::size_t> outcome = study_.defined_outcome(name);
    return outcome ? mean_over_rows(study_.estimates(*outcome), figures.size())
                   : std::vector<Interval>(figures.size());
  };
  const std::vector<Interval> cases =
      means_of(study_.outputs.outcomes[study_.outputs.averted_outcome()]->name);
  const std::vector<Interval> costs = means_of(quantities::cost.name);
  const auto missing_last = [](double value) { return is_set(value) ? value : unbounded; };
  std::vector<std::size_t> order(figures.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) {
    return std::array{missing_last(wants_more() ? -figures[i].value : figures[i].value),
                      missing_last(cases[i].value), missing_last(costs[i].value)};
  });
  return order;
}

Figure Choices::figure_of(std::size_t choice) const {
  if (study_.samples == 1) return {figures_[choice]};
  Grouping grouping(study_.points);
  for (std::size_t point = choice; point < study_.points; point += figures_.size())
    grouping[point] = 0;
  Figure mean = sums_of(study_, outcome_, grouping).figures[0];
  for (double* number : {&mean.value, &mean.low, &mean.high, &mean.range.low, &mean.range.high})
    *number /= static_cast<double>(rows());
  if (is_chance() && mean.high > 1) mean.high = 1;
  return mean;
}

std::vector<std::size_t> Choices::points_from_best() const {
  return rows() == 1 ? order_ : order_of(by_point_);
}

std::optional<std::size_t> Choices::close_rival() const {
  const auto rival = std::ranges::find_if(
      order_, [&](std::size_t choice) { return figures_[choice].value != figures_[best()].value; });
  const bool has_error = study_.is_stochastic() || study_.samples > 1;
  if (rival == order_.end() || !has_error || study_.points == study_.layout.rows())
    return std::nullopt;
  const Interval lead =
      Comparison(study_, study_, outcome_).total_over_rows(study_, *rival, best());
  return lead.low <= 0 && lead.high >= 0 ? std::optional(*rival) : std::nullopt;
}

std::string Choices::name_of(std::size_t choice) const {
  return (rows() > 1 ? choice_in_words : point_in_words)(study_.scenario, study_.layout, choice);
}

}  // namespace fadeout
