// The numbers of a table that a scenario has read: its rounds, a series, surveys or death rates.
// Each district, or each place, may have rows of its own.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace fadeout {

/// One value per slot; `unset` where the user gave none.
using Values = std::span<const double>;

/// The rows of one site, by column. They are in the order of their days, which are column 0.
using SiteRows = std::vector<std::vector<double>>;

/// Which sites have rows of their own.
enum class Split : std::uint8_t { none, districts, places };

/// Copies share their rows.
class SiteTable {
 public:
  SiteTable() = default;

  /// `site_slot` holds the number of the district or the place. Without a split, there is one site.
  SiteTable(Split split, std::size_t site_slot, std::vector<SiteRows> sites)
      : split_(split),
        site_slot_(site_slot),
        sites_(std::make_shared<const std::vector<SiteRows>>(std::move(sites))) {}

  [[nodiscard]] bool exists() const { return sites_ != nullptr; }
  [[nodiscard]] Split split() const { return split_; }
  [[nodiscard]] std::span<const SiteRows> sites() const {
    return sites_ ? std::span(*sites_) : std::span<const SiteRows>();
  }

  /// Returns the rows of the district or the place that the values are for.
  [[nodiscard]] const SiteRows& of(Values values) const {
    return (*sites_)[split_ == Split::none ? 0 : static_cast<std::size_t>(values[site_slot_])];
  }

 private:
  Split split_ = Split::none;
  std::size_t site_slot_ = 0;
  std::shared_ptr<const std::vector<SiteRows>> sites_;
};

/// The columns of the tables that always have the same.
namespace columns {

inline constexpr std::size_t day = 0;

inline const std::vector<std::string> of_series{"day", "value"};
inline constexpr std::size_t value = 1;

inline const std::vector<std::string> of_demography{"day", "age_to", "death_rate"};
inline constexpr std::size_t last_age = 1;
inline constexpr std::size_t death_rate = 2;

/// A survey is of the mean from its day to its last day. Its ages and `examined` may be unset.
inline const std::vector<std::string> of_surveys{"day",    "last_day", "age_from",
                                                 "age_to", "examined", "prevalence"};
inline constexpr std::size_t last_day = 1;
inline constexpr std::size_t age_from = 2;
inline constexpr std::size_t age_to = 3;
inline constexpr std::size_t examined = 4;
inline constexpr std::size_t prevalence = 5;

}  // namespace columns
}  // namespace fadeout
