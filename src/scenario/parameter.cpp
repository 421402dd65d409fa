#include "scenario/parameter.hpp"

#include <algorithm>
#include <cmath>

#include "scenario/date.hpp"
#include "scenario/diagnostics.hpp"

namespace fadeout {

std::string Parameter::allowed() const {
  const char* noun = is_whole() ? "a whole number" : "a number";
  if (min == -unbounded) return noun;
  if (max == unbounded) return fmt::format("{} of at least {}", noun, number_text(min));
  return fmt::format("{} from {} to {}", noun, number_text(min), number_text(max));
}

double Parameter::without_rounding_error(double value, double noise) const {
  const double inside = std::clamp(value, min, max);
  const double allowed = is_whole() ? std::round(inside) : inside;
  // A bound such as 1e-300 only says that the value must be positive, so 0 does not round to it.
  const double last_bits = 1e-13 * std::max(std::abs(allowed), allowed == 0 ? 1.0 : 0.0);
  return std::abs(value - allowed) <= std::max(noise, last_bits) ? allowed : value;
}

std::optional<std::string> Parameter::objection(double value) const {
  const bool in_range = std::isfinite(value) && value >= min && value <= max;
  if (in_range && (!is_whole() || value == std::floor(value))) return std::nullopt;
  std::string text = "expected " + allowed();
  // A rate above 1 is more likely a duration, or a rate per year, than a percentage.
  if (unit.starts_with("per ")) return fmt::format("{}, {}", text, unit);
  if (unit == "years" && value > max && std::isfinite(value)) {
    return fmt::format("{}, in years; for an age of {} days write {:.5g}", text, number_text(value),
                       value / days_per_year);
  }
  if (!is_whole() && max == 1 && value > 1 && value <= 100) {
    text += fmt::format("; for {}% write {:.12g}", number_text(value), value / 100);
  }
  return text;
}

}  // namespace fadeout
