// The tables of a malariaverse site file, from a folder of CSV files or the sheets of a workbook.
#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "scenario/parameter.hpp"
#include "scenario/tables/input_table.hpp"

namespace fadeout::importing {

/// A row of the table `sites`.
struct Site {
  std::string name;
  std::map<std::string, std::string> keys;  ///< such as name_1 and urban_rural
};

/// One of the file's tables. A missing column or value is an InputError.
class SourceTable {
 public:
  SourceTable(InputTable table, std::span<const Site> sites);

  /// Returns the rows that agree with a site in all keys that the table has. There may be none.
  [[nodiscard]] std::span<const std::size_t> any_rows_of(const Site& site) const;
  /// There must be at least one.
  [[nodiscard]] std::span<const std::size_t> rows_of(const Site& site) const;

  [[nodiscard]] bool has(const std::string& column) const {
    return table_.find(column).has_value();
  }
  double number(std::size_t row, const std::string& column, const Parameter& range);
  /// Returns `unset` for a missing value.
  double optional_number(std::size_t row, const std::string& column, const Parameter& range);
  std::string text(std::size_t row, const std::string& column);

  [[nodiscard]] InputTable& table() { return table_; }
  [[nodiscard]] Where where(std::size_t row) const { return table_.where(row); }

 private:
  InputTable table_;
  std::vector<std::string> keys_;
  std::map<std::vector<std::string>, std::vector<std::size_t>> rows_;  // by the values of the keys
  std::map<std::string, std::vector<double>> numbers_;                 // by column
};

class SiteFile {
 public:
  /// `remarks` must outlive it.
  SiteFile(const std::filesystem::path& source, Remarks& remarks);
  /// Takes CSV texts by the names of their files.
  SiteFile(const std::map<std::string, std::string>& texts, Remarks& remarks);

  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  [[nodiscard]] const std::string& source() const { return source_; }

  /// A table is known by the words of its name, without those of the lists that it is in. So
  /// "itn" finds interventions_itn_implementation.csv.
  [[nodiscard]] bool has(const std::string& name) const { return entries_.contains(name); }
  SourceTable& table(const std::string& name);

  /// Returns the values that stand beside the table of an intervention, such as the `drug` of
  /// "smc". They are a table of their own, or a cell of each row with ; between them.
  std::vector<std::string> beside(const std::string& intervention, const std::string& name,
                                  std::size_t row);

  /// Adds to the remarks what was read, and returns the tables that were not.
  std::vector<std::string> report();

 private:
  struct Entry {
    std::string label;  // the name of the file or the sheet
    std::filesystem::path path;
    TableChoices choices;
    std::unique_ptr<SourceTable> table{};
  };

  void add(Entry entry);
  void read_sites();

  std::string source_;
  Remarks& remarks_;
  std::map<std::string, Entry> entries_;
  std::vector<std::string> others_;
  std::vector<Site> sites_;
};

}  // namespace fadeout::importing
