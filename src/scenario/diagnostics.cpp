#include "scenario/diagnostics.hpp"

#include <algorithm>
#include <cmath>

#include <vector>

#include "scenario/names.hpp"

namespace fadeout {

constexpr int max_digits = 17;

std::string Where::text() const { return line == 0 ? source : fmt::format("{}:{}", source, line); }

std::string listed(std::span<const std::string> words, std::string_view last) {
  constexpr std::size_t longest = 60;
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i == longest) return fmt::format("{} {} {} more", text, last, words.size() - i);
    if (i > 0) text += i + 1 == words.size() ? fmt::format(" {} ", last) : ", ";
    text += words[i];
  }
  return text;
}

std::string suggest(std::string_view found, std::span<const std::string> known) {
  std::vector<std::string> close;
  for (const std::string& word : known) {
    if (plain_name(word) == plain_name(found)) return fmt::format("did you mean '{}'?", word);
    if (is_misspelling(found, word)) close.push_back('\'' + word + '\'');
  }
  if (!close.empty()) return fmt::format("did you mean {}?", listed(close));
  return known.empty() ? "there are none" : "expected " + listed(known);
}

std::string number_text(double value) {
  const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
  return whole ? fmt::format("{:.0f}", value + 0.0) : fmt::format("{}", value);
}

std::string rounded_text(double value, int digits) {
  const double size = std::abs(value);
  if (size < 1e15 && (size == std::floor(size) || size >= std::pow(10, digits))) {
    return fmt::format("{:.0f}", value + 0.0);
  }
  while (digits < max_digits && fmt::format("{:.{}g}", size, digits) == "1") ++digits;
  return fmt::format("{:.{}g}", value, digits);
}

int digits_for_interval(double low, double high) {
  int digits = usual_digits;
  while (low < high && digits < max_digits &&
         rounded_text(low, digits) == rounded_text(high, digits)) {
    ++digits;
  }
  return digits;
}

}  // namespace fadeout
