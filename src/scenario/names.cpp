#include "scenario/names.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <memory>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
}

/// Returns Unicode's composed form of a text, after any further `options`. Text that is not UTF-8
/// comes back unchanged.
std::string composed(std::string_view text, int options = 0) {
  if (is_ascii(text)) return std::string(text);
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t length = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &mapped,
      // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange)
      static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | options));
  const std::unique_ptr<void, decltype(&std::free)> owner(mapped, &std::free);
  if (length < 0) return std::string(text);
  return {reinterpret_cast<const char*>(mapped), static_cast<std::size_t>(length)};
}

/// Counts the letters that must be added, dropped, replaced or swapped with their neighbour.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

std::string digits_of(std::string text) {
  std::erase_if(text, [](unsigned char c) { return std::isdigit(c) == 0; });
  return text;
}

}  // namespace

std::string plain_name(std::string_view name) {
  // A leading apostrophe is how our own CSV, like a spreadsheet, keeps text from being a formula.
  if (name.starts_with('\'')) name.remove_prefix(1);
  std::string plain;
  for (const char c :
       replaced(lower_case(composed(trimmed(name), UTF8PROC_CASEFOLD | UTF8PROC_COMPAT)), "\u00A0",
                " ")) {
    const bool gap = c == ' ' || c == '_' || c == '-' || c == '\n' || c == '\t';
    if (!gap || !plain.ends_with('_')) plain += gap ? '_' : c;
  }
  return plain;
}

std::string unaccented(std::string_view name) {
  return composed(plain_name(name), UTF8PROC_STRIPMARK);
}

bool is_same_text(std::string_view a, std::string_view b) {
  return a == b || composed(a) == composed(b);
}

std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words;
  unsigned char before = ' ';
  for (const char letter : composed(name, UTF8PROC_STRIPMARK)) {
    const auto c = static_cast<unsigned char>(letter);
    if (std::isalpha(c) != 0) {
      if (std::isalpha(before) == 0 || (std::islower(before) != 0 && std::isupper(c) != 0)) {
        words.emplace_back();
      }
      words.back() += static_cast<char>(std::tolower(c));
    }
    before = c;
  }
  return words;
}

bool has_word(std::string_view name, std::initializer_list<std::string_view> words) {
  const std::vector<std::string> own = words_of(name);
  return std::ranges::find_first_of(own, words) != own.end();
}

bool is_misspelling(std::string_view found, std::string_view known) {
  constexpr std::size_t longest = 200;
  if (found.size() > longest || known.size() > longest) return false;
  const std::string a = unaccented(found);
  const std::string b = unaccented(known);
  // "village 1" is not a slip for "village 2", nor is one short word for another.
  if (digits_of(a) != digits_of(b)) return false;
  const std::size_t letters = std::min(a.size(), b.size());
  return edit_distance(a, b) <= (letters < 3 ? 0U : letters < 8 ? 1U : 2U);
}

}  // namespace fadeout
