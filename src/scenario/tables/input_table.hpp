// A table as every command reads it. It applies the user's column names and choice of rows, and
// keeps account of what was used, so that nothing is left out in silence.
#pragma once

#include <filesystem>
#include <map>
#include <optional>

#include "scenario/remarks.hpp"
#include "scenario/tables/csv.hpp"
#include "scenario/tables/thinning.hpp"

namespace fadeout {

class InputTable : public Csv {
 public:
  /// `roles` are the column names that the reader knows. `remarks` must outlive the table.
  InputTable(const std::filesystem::path& path, std::span<const std::string> roles,
             const TableChoices& choices, Remarks& remarks);

  /// Takes the bytes of a file, which may be text or a workbook.
  InputTable(std::string bytes, const std::string& source, std::span<const std::string> roles,
             const TableChoices& choices, Remarks& remarks);

  /// Returns the column that the user named for one of `names`, or else that of the first name that
  /// the table has.
  [[nodiscard]] std::optional<std::size_t> find(std::span<const std::string> names) const;
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;

  /// Returns the column with this header, even if the user named it for another role.
  [[nodiscard]] std::optional<std::size_t> find_as_written(const std::string& name) const {
    return find_in_header(name, true);
  }

  /// Gives a column one of the `roles`, as the user's `columns` does.
  void name_column(const TableChoices::Name& name, std::span<const std::string> roles);

  /// Returns whether the user named this column for a role.
  [[nodiscard]] bool is_named(std::optional<std::size_t> column) const;

  /// Records that a column is used, and returns it.
  std::size_t use(std::size_t column);

  [[nodiscard]] bool is_used(std::size_t column) const { return is_used_[column]; }

  /// Records that whatever unit a column states has been allowed for. Any other draws a warning.
  void settle_unit(std::size_t column) { is_unit_settled_[column] = true; }
  [[nodiscard]] bool is_unit_settled(std::size_t column) const { return is_unit_settled_[column]; }

  /// These find a column and use it. A column that is required but missing is an InputError.
  std::optional<std::size_t> take(std::span<const std::string> names);
  std::size_t require(std::span<const std::string> names);
  std::size_t require(const std::string& name);

  /// Returns the columns with a name that have not been used so far.
  [[nodiscard]] std::vector<std::size_t> unused_columns() const;

  /// Drops some rows. `why` follows their number in the account, as in "4 of warm-up".
  void leave_out(const std::vector<bool>& rows, const std::string& why);

  /// Adds a clause to the account, on how something was understood.
  void explain(const char* clause);

  /// Adds the account to the remarks, as one line. Call it when the table has been read.
  void report() const;

  [[nodiscard]] Remarks& remarks() const { return *remarks_; }
  [[nodiscard]] DateOrder date_order() const { return date_order_; }

 private:
  InputTable(ThinnedFile file, const std::string& source, std::span<const std::string> roles,
             const TableChoices& choices, Remarks& remarks);

  /// Returns how many rows of the file a row stands for.
  [[nodiscard]] std::size_t weight_of(std::size_t row) const;
  [[nodiscard]] std::optional<std::size_t> find_in_header(const std::string& name,
                                                          bool named_too) const;
  [[nodiscard]] std::size_t own_column(const std::string& name) const;
  void keep_rows(const TableChoices::Condition& condition);
  void account_for_comments();
  void warn_of_hidden_rows() const;

  Remarks* remarks_;
  DateOrder date_order_;
  std::map<std::size_t, std::size_t> repeats_;  // as in ThinnedFile
  std::map<std::string, std::size_t> named_;    // the column that the user named for each role
  std::vector<bool> is_used_;
  std::vector<bool> is_unit_settled_;
  std::vector<std::string> rows_left_out_;
  std::vector<std::string> explanations_;
};

}  // namespace fadeout
