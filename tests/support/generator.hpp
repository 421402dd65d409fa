// Writes scenarios from seeded choices.
#pragma once

#include <fmt/format.h>

#include <string>

#include "random/stream.hpp"

namespace fadeout::test {

class ScenarioGenerator {
 public:
  explicit ScenarioGenerator(std::uint64_t seed) : stream_({seed}, Purpose::design) {}

  bool chance(double probability) { return stream_.chance(probability); }

  void add(std::string_view lines) { (text_ += lines) += '\n'; }

  /// Gives a key one of some values, and returns it.
  double set(std::string_view key, std::initializer_list<double> values) {
    const double value = values.begin()[stream_.below(values.size())];
    add(fmt::format("{} = {}", key, value));
    return value;
  }

  /// Sets a key in half of the scenarios.
  void maybe_set(std::string_view key, std::initializer_list<double> values) {
    if (chance(0.5)) set(key, values);
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  Stream stream_;
  std::string text_;
};

}  // namespace fadeout::test
