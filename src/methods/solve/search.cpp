#include "methods/solve/search.hpp"

#include <algorithm>
#include <cmath>

#include "methods/solve/crossing.hpp"
#include "methods/solve/near_bound.hpp"
#include "random/stable_math.hpp"

namespace fadeout::solving {
namespace {

/// A whole-number key with so few steps between two ends has each of its values tested.
constexpr double few_steps = 4;

// A change to any of the constants below changes the values that a search tries, and so its
// answer's last digits. It therefore needs a new results revision.

// The scan, which looks for two values on opposite sides of the target.

/// Eight steps find an ordinary crossing, and show an outcome that rises and falls.
constexpr int coarse_steps = 8;
/// A narrow stretch that meets the target could lie between those, so a search gives up only after
/// a finer scan.
constexpr int fine_steps = 32;
/// The finer scan also comes once the unsure values have this many times their first runs, since
/// more values are then cheaper than more runs.
constexpr std::uint64_t runs_before_fine_scan = 16;
/// Bounds that are this many times apart are scanned in equal ratios, or all steps but the first
/// would lie in the top decade.
constexpr double geometric_span = 100;
/// An unsure value gets three more runs for each that it has, which halves its error.
constexpr std::uint64_t more_runs_per_run = 3;

// The tolerance, if the user gave none, and the width at which bisection ends.

/// The tolerance is a share of the answer, so that a small answer is found as well as a large one.
constexpr double tolerance_of_answer = 0.05;
/// It is at most half a point on a range of 0 to 1, as for a coverage.
constexpr double widest_tolerance_of_range = 0.005;
/// An answer of 0 must not ask for a tolerance of 0.
constexpr double least_tolerance_of_range = 1e-9;
/// A bracket of a quarter of the tolerance adds little to the interval.
constexpr double noisy_bracket_of_tolerance = 0.25;
/// Without chance a step costs one run, so the bracket can be as narrow as the printed digits.
constexpr double exact_bracket_of_tolerance = 1e-4;
/// Doubles cannot be halved beyond this share of their size.
constexpr double least_relative_bracket = 1e-15;

// The refinement, which fits a straight line through three values. They lie `reach` apart.

constexpr int max_refinements = 40;
/// It begins with more runs than the scan, because it needs the slope and not only the sides.
constexpr double first_growth = 3;
/// Several futures of each past let it begin with fewer replicates, but a spread needs this many.
constexpr std::uint64_t least_pasts = 16;
/// If the line does not cross the target, the runs and the reach both grow by this factor.
constexpr double growth_after_miss = 1.5;
/// A crossing is trusted within this share of the reach from the middle value. Further out, the
/// outcome's curvature would bias it.
constexpr double trusted_shift = 0.6;
/// For the same reason, the reach may be at most this many half-widths of the final interval.
constexpr double longest_reach = 7.5;
/// A new reach is this many of the half-widths that its step should give. That is well within
/// `longest_reach`, and long enough for a sure slope.
constexpr double usual_reach = 4.5;
/// If the samples limit the interval, the half-width cannot shrink, and two of them cover it.
constexpr double reach_within_samples = 2;
/// A top-up aims 5% beyond what seems to be needed, so that one is usually enough.
constexpr double runs_to_spare = 1.05;
constexpr double half_width_to_spare = 0.95;
/// An unsure slope overstates the shortfall, so a top-up at most triples the runs.
constexpr double largest_top_up = 3;
/// Every step has more runs than the last, so that the search ends.
constexpr double least_growth = 1.2;
/// Below this shortfall the next step is the last. It starts with most of the runs that it seems to
/// need, since a top-up can add the rest.
constexpr double last_step_shortfall = 8;
constexpr double last_step_share = 0.8;
/// The last step should be much the largest, since the runs of the others are not used again. So an
/// earlier one leaves this factor for it, and grows by no more than that.
constexpr double last_step_growth = 7;
/// An earlier step at least doubles the runs, and one whose line is misplaced does no more.
constexpr double cautious_growth = 2;
/// Runs grow only if the budget allows at least a twentieth more.
constexpr std::uint64_t least_gain_divisor = 20;

class Search {
 public:
  Search(const Question& question, const Simulate& simulate)
      : q_(question), trials_(question, simulate) {
    // A past is costly, and half as many still show the spread of a number.
    const std::uint64_t runs =
        q_.first_runs / (q_.shares_past() && q_.reading == Reading::noisy ? 2 : 1);
    const std::uint64_t each = (runs + q_.samples - 1) / q_.samples;
    replicates_ = q_.reading == Reading::exact ? 1 : std::max<std::uint64_t>(each, 2);
  }

  Solution run() && {
    if (finds_bracket()) {
      bisect();
      close_in();
    }
    if (crosses_again_ || trials_.rises_and_falls()) solution_.status = SolveStatus::not_monotone;
    solution_.tried = trials_.listed();
    return std::move(solution_);
  }

 private:
  void scan(int steps) {
    if (q_.is_whole && q_.max - q_.min <= 2 * steps) steps = static_cast<int>(q_.max - q_.min);
    const bool is_geometric = q_.min > 0 && q_.max >= geometric_span * q_.min;
    std::vector<double> values{q_.min, q_.max};
    for (int step = 1; step < steps; ++step) {
      const double along = 1.0 * step / steps;
      values.push_back(rounded(is_geometric ? q_.min * stable::pow(q_.max / q_.min, along)
                                            : q_.min + along * (q_.max - q_.min)));
    }
    trials_.top_up(values, replicates_);
  }

  [[nodiscard]] double rounded(double value) const {
    return q_.is_whole ? std::round(value) : value;
  }

  /// Returns the values that were tried and are on neither side for sure, from `from` to `to`.
  [[nodiscard]] std::vector<double> unsure(double from, double to) const {
    std::vector<double> values;
    for (const auto& [value, tally] : trials_.all()) {
      if (value >= from && value <= to && trials_.side(value) == Side::unsure)
        values.push_back(value);
    }
    return values;
  }

  /// Sets the bracket to the first two sure values in a row that lie on opposite sides, if there
  /// are any.
  bool sets_bracket() {
    int crossings = 0;
    std::optional<double> last;
    for (const auto& [value, tally] : trials_.all()) {
      if (trials_.side(value) == Side::unsure) continue;
      if (last && trials_.side(*last) != trials_.side(value) && ++crossings == 1) {
        std::tie(low_, high_) = std::pair(*last, value);
        solution_.is_least = trials_.side(value) == Side::meets;
      }
      last = value;
    }
    crosses_again_ = crossings > 2 || (crossings == 2 && trials_.rises_and_falls());
    return crossings > 0;
  }

  /// Gives more runs to the unsure values, and before it gives up, scans more finely.
  bool finds_bracket() {
    scan(coarse_steps);
    bool is_fine = false;
    for (std::uint64_t replicates = replicates_; !sets_bracket();) {
      const std::vector<double> open = unsure(q_.min, q_.max);
      const std::uint64_t more =
          open.empty() ? 0
                       : std::min(more_runs_per_run * replicates, trials_.affordable(open.size()));
      const bool can_go_on = more > replicates / 2;
      if (!is_fine && (!can_go_on || replicates >= runs_before_fine_scan * replicates_)) {
        is_fine = true;
        scan(fine_steps);
      } else if (can_go_on) {
        trials_.top_up(open, replicates += more);
      } else {
        const bool meets = trials_.side(q_.min) == Side::meets;
        solution_.status = !open.empty() ? SolveStatus::too_close
                           : meets       ? SolveStatus::met_throughout
                                         : SolveStatus::out_of_reach;
        if (!open.empty() && q_.allows_open_interval)
          solution_ = solution_near_bound(q_, trials_).value_or(solution_);
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] double tolerance_at(double value) const {
    const double range = q_.max - q_.min;
    return is_set(q_.tolerance)
               ? q_.tolerance
               : std::clamp(tolerance_of_answer * std::abs(value), least_tolerance_of_range * range,
                            widest_tolerance_of_range * range);
  }

  /// Returns the width at which the bracket is an answer by itself.
  [[nodiscard]] double finest() const {
    const double share =
        q_.reading == Reading::exact ? exact_bracket_of_tolerance : noisy_bracket_of_tolerance;
    return std::max(share * tolerance_at(high_), q_.is_whole ? 1 : least_relative_bracket * high_);
  }

  /// Halves the gaps between the bracket's ends and the unsure values inside it.
  void bisect() {
    while (high_ - low_ > finest()) {
      const std::vector<double> open = unsure(low_, high_);
      const double left = (open.empty() ? high_ : open.front()) - low_;
      const double right = open.empty() ? 0 : high_ - open.back();
      const double enough =
          std::max(open.empty() ? 0 : open.back() - open.front(), q_.is_whole ? 1 : finest() / 2);
      if (std::max(left, right) <= enough) return;
      // Values that share a past cost little more than one, so the gap is then cut into more parts.
      const int parts = q_.shares_past() ? coarse_steps : 2;
      std::vector<double> values;
      for (int part = 1; part < parts; ++part) {
        values.push_back(
            rounded(left >= right ? low_ + left * part / parts : high_ - right * part / parts));
      }
      trials_.top_up(values, replicates_);
      for (const double value : values) {
        const Side side = trials_.side(value);
        if (side != Side::unsure && value >= low_ && value <= high_)
          ((side == Side::meets) == solution_.is_least ? high_ : low_) = value;
      }
    }
  }

  void close_in() {
    const double middle = (low_ + high_) / 2;
    const bool is_sharp = high_ - low_ <= finest();
    solution_.value = {middle, low_, high_};
    solution_.status = SolveStatus::solved;
    if (q_.is_whole && high_ - low_ <= few_steps) return test_each(low_, high_);
    if (!is_sharp || q_.samples > 1) refine(is_sharp ? tolerance_at(middle) : (high_ - low_) / 2);

    Interval& found = solution_.value;
    if (q_.reading == Reading::exact && is_sharp)
      found = {middle, std::min(found.low, low_), std::max(found.high, high_)};
    for (double* value : {&found.value, &found.low, &found.high}) {
      if (q_.is_whole) *value = solution_.is_least ? std::ceil(*value) : std::floor(*value);
    }
  }

  /// Raises the replicates by a factor, as far as the search can afford. `kept` are already there.
  bool grows(double factor, std::uint64_t kept) {
    const auto wanted =
        static_cast<std::uint64_t>(std::ceil(factor * static_cast<double>(replicates_)));
    // The outer values get a quarter of the replicates each, so a step costs 3/2 of them.
    const std::uint64_t affordable = kept + 2 * trials_.affordable(3);
    if (q_.reading == Reading::exact ||
        affordable <= replicates_ + replicates_ / least_gain_divisor)
      return false;
    replicates_ = std::min(wanted, affordable);
    return true;
  }

  [[nodiscard]] std::array<double, 3> around_estimate(double reach) const {
    const double middle = rounded(solution_.value.value);
    const double from = std::max(middle - reach, q_.min);
    const double to = std::min(middle + reach, q_.max);
    return {q_.is_whole ? std::floor(from) : from, middle, q_.is_whole ? std::ceil(to) : to};
  }

  /// `reach` is the distance from the estimate to the values beside it in the first step.
  void refine(double reach) {
    const bool is_exact = q_.reading == Reading::exact;
    solution_.status = is_exact ? SolveStatus::few_samples : SolveStatus::few_replicates;
    std::array<double, 3> values = around_estimate(reach);
    std::array<Tally, 3> tallies;
    if (const Futures futures = trials_.choose_futures(low_, values[1], high_); futures.count > 1) {
      const auto enough =
          static_cast<std::uint64_t>(static_cast<double>(replicates_) / futures.worth);
      replicates_ = std::max<std::uint64_t>({enough, least_pasts / q_.samples, 2});
    }
    grows(first_growth, 0);
    for (int step = 0, estimates = 0; step < max_refinements; ++step) {
      if (q_.is_whole && values[2] - values[0] <= few_steps) return test_each(values[0], values[2]);
      trials_.run_around(values, replicates_, tallies);
      const std::optional<Crossing> found =
          crossing(q_, values, tallies, solution_.is_least == q_.wants_more());
      double growth = growth_after_miss;
      if (found) {
        solution_.value = found->value;
        const double half = found->value.half_width();
        const double excess = half / tolerance_at(found->value.value);
        const double shortfall = excess * excess;  // the factor by which the runs are too few
        // A straight line is trusted only near its middle and over a short span. The first step
        // only places the second.
        const double shift = std::abs(found->value.value - values[1]);
        const bool is_central =
            ++estimates > 1 && shift <= std::max(trusted_shift * reach, q_.is_whole ? 1.0 : 0.0);
        const auto is_short = [&](double final_half) {
          return reach <= std::max(longest_reach * final_half, 2 * finest());
        };
        if (is_central && is_short(half) && (shortfall <= 1 || found->is_limited_by_samples)) {
          solution_.status = shortfall <= 1 ? SolveStatus::solved : SolveStatus::few_samples;
          return;
        }
        if (is_central && shortfall > 1 && is_short(half_width_to_spare * half / excess) &&
            grows(std::min(runs_to_spare * shortfall, largest_top_up), replicates_))
          continue;
        growth = found->is_limited_by_samples ? least_growth
                 : shortfall < last_step_shortfall
                     ? std::max(last_step_share * shortfall, least_growth)
                     : std::clamp(shortfall / last_step_growth, cautious_growth, last_step_growth);
        // A line that is not yet in the right place says little of how many runs are needed.
        if (shift > trusted_shift * reach) growth = std::min(growth, cautious_growth);
        reach = std::max((found->is_limited_by_samples ? reach_within_samples
                                                       : usual_reach / std::sqrt(growth)) *
                             half,
                         finest());
      } else {
        reach *= growth_after_miss;
      }
      const bool spans_all = values[0] == q_.min && values[2] == q_.max;
      if (!grows(growth, 0) && (is_exact ? !found && spans_all : estimates > 0 || spans_all))
        return;
      values = around_estimate(reach);
      tallies = {};
    }
  }

  /// Tests each whole number from `from` to `to`, and goes beyond them until both ends are sure.
  void test_each(double from, double to) {
    const Side at_low = solution_.is_least ? Side::fails : Side::meets;
    const Side at_high = solution_.is_least ? Side::meets : Side::fails;
    const auto side = [&](double value) { return trials_.side_beyond_samples(value, surely); };
    std::vector<double> values;
    for (int step = 0; step <= to - from; ++step) values.push_back(from + step);
    trials_.top_up(values, replicates_);
    for (;;) {
      std::vector<double> open;
      std::ranges::copy_if(values, std::back_inserter(open), [&](double value) {
        return side(value) == Side::unsure && !trials_.is_limited_by_samples(value);
      });
      const std::uint64_t more =
          open.empty() ? 0
                       : std::min(more_runs_per_run * replicates_, trials_.affordable(open.size()));
      if (more > replicates_ / 2) {
        trials_.top_up(open, replicates_ += more);
      } else if (values.front() > q_.min &&
                 trials_.side_beyond_samples(values.front(), normal_975) != at_low) {
        trials_.top_up({&*values.insert(values.begin(), values.front() - 1), 1}, replicates_);
      } else if (values.back() < q_.max &&
                 trials_.side_beyond_samples(values.back(), normal_975) != at_high) {
        trials_.top_up({&values.emplace_back(values.back() + 1), 1}, replicates_);
      } else {
        return choose_among(std::move(values));
      }
    }
  }

  void choose_among(std::vector<double> values) {
    if (!solution_.is_least) std::ranges::reverse(values);
    const auto first = [&](double z, auto is_wanted) {
      return *std::find_if(values.begin(), values.end() - 1, [&](double value) {
        return is_wanted(trials_.side_beyond_samples(value, z));
      });
    };
    const auto meets = [](Side side) { return side == Side::meets; };
    const double may_meet = first(normal_975, [](Side side) { return side != Side::fails; });
    const double must_meet = first(normal_975, meets);
    const Interval found{first(0, meets), std::min(may_meet, must_meet),
                         std::max(may_meet, must_meet)};
    solution_.value = found;
    solution_.status = found.half_width() <= tolerance_at(found.value) ? SolveStatus::solved
                       : trials_.is_limited_by_samples(may_meet)       ? SolveStatus::few_samples
                                                                 : SolveStatus::few_replicates;
  }

  const Question& q_;
  Trials trials_;
  std::uint64_t replicates_;  // of each sample, at the values that are tried next
  double low_ = 0;            // The bracket's ends lie on opposite sides of the target.
  double high_ = 0;
  bool crosses_again_ = false;
  Solution solution_;
};

}  // namespace

Solution search(const Question& question, const Simulate& simulate) {
  return Search(question, simulate).run();
}

}  // namespace fadeout::solving
