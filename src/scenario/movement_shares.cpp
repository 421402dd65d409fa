#include "scenario/movement_shares.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {
namespace {

/// The shares in one row or one column of the matrix.
struct Sum {
  double all = 0;
  double home = 0;
  double count = 0;
  std::size_t line = 0;
};

/// Returns the unit of the last decimal that any share uses, or 0 if that is beyond the ninth.
double last_decimal(std::span<const GivenShare> shares) {
  double scale = 1;
  for (const GivenShare& one : shares) {
    while (std::abs(one.link.share * scale - std::round(one.link.share * scale)) > 1e-6 ||
           (one.link.share > 0 && one.link.share * scale < 0.5)) {
      scale *= 10;
      if (scale > 1e9) return 0;
    }
  }
  return 1 / scale;
}

class ShareChecker {
 public:
  ShareChecker(std::span<const GivenShare> shares, const std::string& source, Scenario& scenario)
      : shares_(shares),
        source_(source),
        s_(scenario),
        decimal_(last_decimal(shares)),
        rows_(scenario.places.size()),
        columns_(scenario.places.size()) {
    for (const auto& [link, line] : shares) {
      for (Sum* sum : {&rows_[link.from], &columns_[link.to]}) {
        sum->all += link.share;
        sum->home += link.from == link.to ? link.share : 0;
        sum->count += link.share > 0 ? 1 : 0;
        if (sum->line == 0) sum->line = line;
      }
    }
  }

  std::vector<Link> links() {
    if (!s_.is_stored) {
      check_each();
      check_direction();
      for (std::size_t place = 0; place < rows_.size(); ++place) check_row(place);
    }
    std::vector<Link> links;
    for (auto [link, line] : shares_) {
      if (link.from == link.to || link.share == 0) continue;
      // Rounding may carry the time away past 1, and then nobody is ever at home.
      const Sum& row = rows_[link.from];
      if (row.all - row.home > 1 + 1e-12) link.share /= row.all - row.home;
      links.push_back(link);
    }
    return links;
  }

 private:
  [[nodiscard]] const std::string& name(std::size_t place) const { return s_.places[place].name; }

  /// Returns how far rounding can take a sum from 1.
  [[nodiscard]] double allowance(const Sum& sum) const {
    return std::clamp(0.4999 * decimal_ * sum.count, 1e-6, 0.02);
  }

  [[nodiscard]] bool is_whole(const Sum& sum) const {
    return std::abs(sum.all - 1) <= allowance(sum);
  }

  void check_each() const {
    for (const GivenShare* previous = nullptr; const GivenShare& one : shares_) {
      const auto [from, to, share] = one.link;
      const Where where{source_, one.line};
      if (share < 0) {
        reject(where, "the share from '{}' to '{}' is {}; a share of time cannot be negative",
               name(from), name(to), number_text(share));
      }
      if (previous != nullptr && previous->link.from == from && previous->link.to == to) {
        reject(where,
               "the pair from '{}' to '{}' is repeated from line {}; give one share for each pair, "
               "or choose rows with `where`",
               name(from), name(to), previous->line);
      }
      previous = &one;
    }
    const auto largest =
        std::ranges::max_element(shares_, {}, [](const GivenShare& one) { return one.link.share; });
    if (largest == shares_.end() || largest->link.share <= 1) return;
    const bool could_be_percent =
        std::ranges::all_of(rows_, [](const Sum& row) { return row.all < 102; }) ||
        std::ranges::all_of(columns_, [](const Sum& column) { return column.all < 102; });
    const std::string_view as_trips =
        "trip counts, a share is the days that are spent there in a year, by all residents "
        "together, over 365 times their number";
    reject(
        {source_, largest->line},
        "the share from '{}' to '{}' is {}, but a share of time is at most 1. {}",
        name(largest->link.from), name(largest->link.to), number_text(largest->link.share),
        could_be_percent
            ? fmt::format("If these are percentages, divide them by 100. If they are {}", as_trips)
            : fmt::format("If these are {}", as_trips));
  }

  void check_direction() const {
    const auto are_whole = [&](const std::vector<Sum>& sums) {
      return std::ranges::all_of(sums,
                                 [&](const Sum& sum) { return sum.count == 0 || is_whole(sum); });
    };
    if (!are_whole(columns_) || are_whole(rows_)) return;
    reject({source_},
           "the matrix looks transposed: its columns sum to 1 and its rows do not. A row, or "
           "`from`, is where people live, and a column, or `to`, is where they spend their time");
  }

  void check_row(std::size_t place) {
    const Sum& row = rows_[place];
    const Where where{source_, row.line};
    if (row.all > 1 + allowance(row)) {
      reject(where,
             "the shares of the residents of '{}' sum to {:.6g}, which is more than 1, all of "
             "their time",
             name(place), row.all);
    }
    if (row.home > 0 && !is_whole(row)) {
      reject(where,
             "the shares of the residents of '{}' sum to {:.6g} with their share at home, and not "
             "to 1; add the missing places, or leave the share at home out, so that it is the rest",
             name(place), row.all);
    }
    if (row.home > 0 || row.all <= 0.9 || s_.movement.get(s_.values, keys::movement_scale) < 1)
      return;
    s_.remarks.doubt("movement", where,
                     "the residents of '{}' are away for {:.4g}% of their time; if these are "
                     "shares of their trips, set movement.scale to their share of time away",
                     name(place), 100 * row.all);
  }

  std::span<const GivenShare> shares_;
  const std::string& source_;
  Scenario& s_;
  double decimal_;
  std::vector<Sum> rows_;
  std::vector<Sum> columns_;
};

}  // namespace

std::vector<Link> checked_links(std::vector<GivenShare> shares, const std::string& source,
                                Scenario& scenario) {
  std::ranges::stable_sort(
      shares, {}, [](const GivenShare& one) { return std::pair(one.link.from, one.link.to); });
  return ShareChecker(shares, source, scenario).links();
}

}  // namespace fadeout
