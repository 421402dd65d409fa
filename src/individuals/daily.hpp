// A rate that has a value for every day.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

namespace fadeout::individuals {

/// Copies share their values, which keeps a region of many places small.
class Daily {
 public:
  Daily() = default;
  Daily(int first_day, std::vector<double> values)
      : first_day_(first_day),
        values_(std::make_shared<const std::vector<double>>(std::move(values))) {}

  /// The first value holds on earlier days, and the last on later ones.
  double operator[](int day) const {
    return (*values_)[std::min(static_cast<std::size_t>(std::max(day - first_day_, 0)),
                               values_->size() - 1)];
  }

  [[nodiscard]] bool varies() const { return std::ranges::min(*values_) < highest(); }
  [[nodiscard]] double highest() const { return std::ranges::max(*values_); }

  bool operator==(const Daily& other) const {
    return first_day_ == other.first_day_ &&
           (values_ == other.values_ || (values_ && other.values_ && *values_ == *other.values_));
  }

 private:
  int first_day_ = 0;
  std::shared_ptr<const std::vector<double>> values_;
};

}  // namespace fadeout::individuals
