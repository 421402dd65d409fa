#include "methods/calibration/factor.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <map>

namespace fadeout {
namespace {

constexpr double least_factor = 0x1p-40;
constexpr double greatest_factor = 0x1p30;

class Bracketer {
 public:
  Bracketer(const std::function<std::optional<double>(double)>& prevalence, double target)
      : prevalence_(prevalence), target_(target) {}

  FactorSearch search(double tolerance) {
    const double lowest = at(0).value();
    if (target_ > lowest && (finds_nearby() || finds_anywhere())) return root(tolerance);
    if (target_ <= lowest) finds_anywhere();
    return {std::nullopt, lowest,
            std::ranges::max_element(tried_, {}, &Tried::value_type::second)->second};
  }

 private:
  using Tried = std::map<double, double>;

  std::optional<double> at(double factor) {
    if (const auto known = tried_.find(factor); known != tried_.end()) return known->second;
    if (factor >= too_large_) return std::nullopt;
    const std::optional<double> value = prevalence_(factor);
    if (value) tried_[factor] = *value;
    if (!value) too_large_ = factor;
    return value;
  }

  /// Steps up or down from a factor of 1, and returns whether the target was passed on the way.
  bool finds_nearby() {
    constexpr double step = 3;
    double factor = 1;
    while (factor > least_factor && at(factor).value_or(1) > target_) factor /= step;
    while (factor < greatest_factor && !is_passed() && at(factor)) factor *= step;
    return is_passed();
  }

  /// Tries all magnitudes, and then closes in on the largest factor that the model allows.
  bool finds_anywhere() {
    for (double factor = least_factor; factor < greatest_factor && at(factor);) factor *= 2;
    for (int halving = 0; halving < 30 && too_large_ < greatest_factor; ++halving) {
      at((tried_.rbegin()->first + too_large_) / 2);
    }
    return is_passed();
  }

  [[nodiscard]] Tried::const_iterator first_above() const {
    return std::ranges::find_if(tried_, [&](const auto& one) { return one.second > target_; });
  }

  [[nodiscard]] bool is_passed() const { return first_above() != tried_.end(); }

  FactorSearch root(double tolerance) {
    const auto [high, above] = *first_above();
    const auto [low, below] = *std::prev(first_above());
    std::uintmax_t steps = 100;
    const auto [from, to] = boost::math::tools::toms748_solve(
        [&](double factor) { return at(factor).value() - target_; }, low, high, below - target_,
        above - target_, [=](double a, double b) { return b - a <= tolerance * b; }, steps);
    const auto [lower, higher] = std::tie(tried_.at(from), tried_.at(to));
    return {target_ - lower < higher - target_ ? from : to, lower, higher};
  }

  const std::function<std::optional<double>(double)>& prevalence_;
  double target_;
  Tried tried_;
  double too_large_ = 2 * greatest_factor;
};

}  // namespace

FactorSearch find_factor(const std::function<std::optional<double>(double)>& prevalence,
                         double target, double relative_tolerance) {
  return Bracketer(prevalence, target).search(relative_tolerance);
}

}  // namespace fadeout
