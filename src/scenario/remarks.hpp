// What a command says about input that it accepts: which tables it read, and what looks like a
// mistake.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "scenario/diagnostics.hpp"

namespace fadeout {

class Remarks {
 public:
  /// Whether the user gives settings as options of a command, instead of in a scenario. Advice is
  /// worded to suit.
  bool from_options = false;
  std::vector<std::string> confirmed;  ///< the subjects that the user says are meant as written
  std::vector<std::string> tables_read;
  std::vector<std::string> warnings;

  /// Warns that the input may not mean what it says, and adds how to confirm it. The subject is a
  /// key, a column or a row's label. A confirmed subject draws no warning, and any other draws one
  /// for each file.
  template <class... Args>
  void doubt(const std::string& subject, const Where& where, fmt::format_string<Args...> format,
             Args&&... args) {
    if (is_confirmed(subject) || !doubted_.emplace(subject, where.source).second) return;
    warnings.push_back(fmt::format("{}: {}. {}", where.text(),
                                   fmt::format(format, std::forward<Args>(args)...),
                                   how_to_confirm(subject)));
  }

  [[nodiscard]] bool is_confirmed(const std::string& subject) const;

  /// These return advice in the user's own syntax. The first is a sentence, and the others are a
  /// setting or an option.
  [[nodiscard]] std::string how_to_confirm(const std::string& subject) const;
  [[nodiscard]] std::string how_to_choose(const std::string& column, std::string_view value) const;
  [[nodiscard]] std::string how_to_choose_sheet(const std::string& name) const;
  [[nodiscard]] std::string how_to_name(std::string_view role, const std::string& column) const;

 private:
  std::set<std::pair<std::string, std::string>> doubted_;
};

}  // namespace fadeout
