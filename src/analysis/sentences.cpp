#include "analysis/sentences.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace fadeout {

std::string Sentences::opening() const { return fmt::format("{}", fmt::join(lead, "\n")); }

void Sentences::write(TableWriter& out, Shape shape) const {
  out.begin({"answer", {"part", "measure", "text"}, "", shape});
  const auto add = [&](const std::string& part, const std::vector<std::string>& texts) {
    for (const std::string& text : texts) out.row({part, measure, text});
  };
  add("lead", lead);
  add("detail", detail);
  add("costs", costs);
  add("meaning", meaning);
}

}  // namespace fadeout
