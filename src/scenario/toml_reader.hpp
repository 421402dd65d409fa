// Typed access to TOML, with errors that name the file, the line and the key.
#pragma once

#include <toml++/toml.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scenario/date.hpp"
#include "scenario/diagnostics.hpp"
#include "scenario/parameter.hpp"

namespace fadeout {

/// Why a key such as `mda.drug` cannot be drawn, fitted, solved for, or given as a range.
inline constexpr std::string_view only_named =
    "this key names a product, and has no numbers to range over; list the names in [grid], in "
    "[points] or in strategies";

/// A TOML value under its full key. It refers to the parsed document and must not outlive it.
class Entry {
 public:
  /// `is_stored` is as in Scenario, and holds for all entries within this one.
  Entry(const toml::node& node, std::string key, bool is_stored = false)
      : node_(&node), key_(std::move(key)), is_stored_(is_stored) {}

  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] Where where() const;
  [[nodiscard]] bool is_list() const { return node_->is_array(); }
  [[nodiscard]] bool is_table() const { return node_->is_table(); }
  [[nodiscard]] bool is_text() const { return node_->is_string(); }
  [[nodiscard]] bool is_flag() const { return node_->is_boolean(); }
  [[nodiscard]] bool is_number() const { return node_->is_number(); }

  /// Returns a number, and refuses one outside the parameter's range. A day may be a date if there
  /// is a `start`.
  [[nodiscard]] double number(const Parameter& parameter,
                              std::optional<StartDate> start = {}) const;
  [[nodiscard]] std::vector<double> numbers(const Parameter& parameter,
                                            std::optional<StartDate> start = {}) const;
  /// Returns a whole number that sets the size of data sets. Its range holds in a stored scenario
  /// too, so a release may widen it but never narrow it.
  [[nodiscard]] std::size_t size(const Parameter& parameter,
                                 std::optional<StartDate> start = {}) const;
  [[nodiscard]] std::uint64_t unsigned_64() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Date date() const;
  /// Returns the position of the text among `words`.
  [[nodiscard]] std::size_t choice(std::span<const std::string> words) const;
  /// A single value counts as a list of one.
  [[nodiscard]] std::vector<Entry> list() const;

  /// Returns a table's entries in file order, under their own keys.
  [[nodiscard]] std::vector<Entry> members() const;
  [[nodiscard]] std::optional<Entry> find(const std::string& key) const;
  [[nodiscard]] Entry require(const std::string& key) const;
  /// Rejects any key of a table that is not `known`.
  void allow_only(std::span<const std::string> known) const;

  /// Returns the entries of a table such as [grid] in file order, with dotted keys joined. A
  /// subtable that holds any of `arguments` counts as one value.
  [[nodiscard]] std::vector<Entry> dotted_members(std::span<const std::string> arguments) const;

  /// Throws InputError with the message "file:line: key = value: `why`". It is for an entry that
  /// cannot be read.
  [[noreturn]] void fail(std::string_view why) const;
  /// Does the same for an entry that can be read but is not allowed, unless the scenario is stored.
  void refuse(std::string_view why) const;

 private:
  [[nodiscard]] const toml::table& table() const;

  const toml::node* node_;
  std::string key_;
  bool is_stored_;
};

toml::table parse_toml(std::string_view text, const std::string& source);

}  // namespace fadeout
