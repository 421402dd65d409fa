// A scenario and its tables, as the importer builds them up.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "field/import/site_file.hpp"
#include "results/table.hpp"
#include "scenario/date.hpp"

namespace fadeout::importing {

// These are the ranges of a site file's numbers.
inline constexpr Parameter a_share{"", "", "", Kind::real, 0, 1};
inline constexpr Parameter an_amount{"", "", "", Kind::real, 0, unbounded};
inline constexpr Parameter any_real{"", "", "", Kind::real, -unbounded, unbounded};
inline constexpr Parameter a_year{"", "", "", Kind::whole, 1900, 2500};
inline constexpr Parameter a_day_of_year{"", "", "", Kind::whole, 1, days_per_year};

enum class Layout : std::uint8_t { of_2022, of_2025, of_2026 };

/// A parasite, as site files and scenarios name it.
struct Parasite {
  std::string_view name;
  std::string_view code;  ///< as in pfpr and par_pf
  std::string_view model;
  double youngest, oldest;  ///< the ages of its prevalences
  bool is_vivax;
};

inline constexpr std::array parasites{Parasite{"falciparum", "pf", "imperial", 2, 10, false},
                                      Parasite{"vivax", "pv", "vivax", 1, 100, true}};

struct ImportOptions {
  bool calibrates = false;
  int burn_in_years = 0;
  std::optional<int> first_year;
  std::optional<int> last_year;
  bool follows_netz = false;
  Parasite parasite = parasites[0];
  std::optional<int> projected_year{};  ///< the year until which the programme goes on as it was
};

struct PlainTable {
  std::string name;  ///< without ".csv"
  std::vector<std::string> header;
  std::vector<std::vector<Cell>> rows{};
};

/// The values of one row, by column.
using Fields = std::vector<std::pair<std::string, Cell>>;

/// The rounds of one intervention at all sites.
class Programme {
 public:
  /// `keys` are the lines of its [[intervention]], apart from the name and the file. The rounds of
  /// a stepwise programme hold until the next.
  Programme(std::string name, std::string keys, bool is_stepwise)
      : name_(std::move(name)), keys_(std::move(keys)), is_stepwise_(is_stepwise) {}

  /// The first field is the coverage, or its like. A round before day 1 is left out.
  void add(const Site& site, int day, Fields fields);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& keys() const { return keys_; }
  [[nodiscard]] bool reaches_anyone() const { return !idle_row_.empty(); }

  /// Returns the rounds that repeat those of the last `years` before `last_day`, up to
  /// `new_last_day`. There are none if the programme is stepwise, since it goes on by itself.
  [[nodiscard]] Programme continued(int last_day, int years, int new_last_day) const;

  /// A site without rounds gets one that reaches nobody, so that it is seen to be meant.
  [[nodiscard]] PlainTable table(std::span<const Site> sites, const StartDate& start) const;

 private:
  std::string name_;
  std::string keys_;
  bool is_stepwise_;
  std::map<std::string, std::multimap<int, Fields>> rounds_;  // by site, then by day
  Fields idle_row_;
};

struct Country {
  Layout layout = Layout::of_2025;
  ImportOptions options;
  int first_year = 0;  ///< that of the burn-in, if there is one
  int last_year = 0;
  std::map<std::string, int> peak_days;           ///< of the rain, by site
  std::map<std::string, double> first_treatment;  ///< on day 1, by site
  std::vector<std::string> species;
  std::vector<PlainTable> tables;
  std::deque<Programme> programmes;
  std::map<std::string, std::set<std::string>> surprises;  ///< the sites of each; none: all

  /// Returns the day before 1 January.
  [[nodiscard]] int eve_of(double year) const {
    return days_per_year * (static_cast<int>(year) - first_year);
  }

  /// Returns the programme of that name, and adds it if need be.
  Programme& programme(const std::string& name, const std::string& keys, bool is_stepwise);

  void note(const std::string& surprise) { surprises[surprise]; }
  void note(const std::string& surprise, const Site& site) {
    surprises[surprise].insert(site.name);
  }

  // These add what both layouts have in the same way.
  void add_treatment(const Site& site, int day, SourceTable& table, std::size_t row);
  void add_larval_control(const Site& site, int day, SourceTable& table, std::size_t row);
  void add_chemoprevention(const Site& site, int day, SourceTable& table, std::size_t row);
  void add_perennial(const Site& site, int day, double coverage,
                     std::span<const double> ages_in_days);
  void add_spraying(const Site& site, int day, Fields fields, bool never_wears_off);
};

/// Throws InputError unless the drug of a row is the one that site files have.
void require_drug(const std::string& found, const std::string& wanted, const Where& where);

/// These add the interventions of every site.
void add_flat_interventions(SiteFile& file, Country& country);
void add_nested_interventions(SiteFile& file, Country& country);

/// The lists that the layout of 2026 may have.
inline const std::vector<std::string> nested_kinds{"treatment", "itn", "irs",    "smc",
                                                   "pmc",       "lsm", "vaccine"};

}  // namespace fadeout::importing
