#include "scenario/remarks.hpp"

#include <algorithm>

#include "scenario/names.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

std::string toml_key(std::string_view key) {
  const bool is_bare =
      key.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
  return is_bare ? std::string(key) : toml_string(key);
}

}  // namespace

bool Remarks::is_confirmed(const std::string& subject) const {
  return std::ranges::count(confirmed, plain_name(subject), plain_name) > 0;
}

std::string Remarks::how_to_confirm(const std::string& subject) const {
  if (from_options) return "If this is as you mean it, add --confirm=" + shell_quoted(subject);
  return fmt::format("If this is as you mean it, put confirm = [{}] at the top of the scenario",
                     toml_string(subject));
}

std::string Remarks::how_to_choose(const std::string& column, std::string_view value) const {
  if (from_options) return "--where=" + shell_quoted(fmt::format("{}={}", column, value));
  return fmt::format("where = {{ {} = {} }}", toml_key(column), toml_string(value));
}

std::string Remarks::how_to_choose_sheet(const std::string& name) const {
  return from_options ? "--sheet=" + shell_quoted(name) : "sheet = " + toml_string(name);
}

std::string Remarks::how_to_name(std::string_view role, const std::string& column) const {
  if (from_options) return "--column " + shell_quoted(fmt::format("{}={}", role, column));
  return fmt::format("columns = {{ {} = {} }}", toml_key(role), toml_string(column));
}

}  // namespace fadeout
