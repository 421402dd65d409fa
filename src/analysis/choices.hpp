// Decides which of the choices that a study offers is best.
#pragma once

#include "results/stored_study.hpp"
#include "stats/figure.hpp"

namespace fadeout {

/// A choice is one strategy with one value of each key of the grid, and it is numbered like its
/// point in the first row of [points]. Nobody chooses a row, so each choice is judged over all
/// rows together. A study that has nothing but rows ranks those instead.
class Choices {
 public:
  /// Judges by the outcome that answers the study. The study must outlive this.
  explicit Choices(const StoredStudy& study);

  /// Judges by an outcome that the study defines.
  Choices(const StoredStudy& study, std::string outcome);

  [[nodiscard]] const std::string& outcome() const { return outcome_; }

  [[nodiscard]] bool is_chance() const { return scale_ == Scale::probability; }

  /// Returns whether more of the outcome is better, as of a chance or a gain.
  [[nodiscard]] bool wants_more() const { return is_chance() || scale_ == Scale::gain; }
  [[nodiscard]] bool is_burden() const { return outcome_ == quantities::clinical_cases.name; }

  /// Returns the number of rows of [points] that each figure is the mean of.
  [[nodiscard]] std::size_t rows() const { return by_point_.size() / figures_.size(); }

  /// Returns the outcome with each choice. A mean over several rows has no interval.
  [[nodiscard]] const std::vector<Interval>& figures() const { return figures_; }
  [[nodiscard]] const std::vector<Interval>& figures_by_point() const { return by_point_; }

  /// Returns one choice's outcome with its range, and with its interval under [uncertainty].
  [[nodiscard]] Figure figure_of(std::size_t choice) const;

  /// Returns the choices from the best to the worst. Among those with the same figure, the one
  /// with the fewest cases leads, and then the cheapest.
  [[nodiscard]] const std::vector<std::size_t>& order() const { return order_; }
  [[nodiscard]] std::size_t best() const { return order_[0]; }

  /// Returns the single points in order, by the same rule.
  [[nodiscard]] std::vector<std::size_t> points_from_best() const;

  /// Returns the best choice that has a worse figure, if the 95% interval of its difference from
  /// the best one includes 0.
  [[nodiscard]] std::optional<std::size_t> close_rival() const;

  /// Returns a text such as "with 'nets' and mda.every = 30".
  [[nodiscard]] std::string name_of(std::size_t choice) const;

 private:
  /// Orders `figures`, which are either by choice or by point.
  [[nodiscard]] std::vector<std::size_t> order_of(std::span<const Interval> figures) const;

  const StoredStudy& study_;
  std::string outcome_;
  Scale scale_;
  std::vector<Interval> by_point_;
  std::vector<Interval> figures_;
  std::vector<std::size_t> order_;
};

}  // namespace fadeout
