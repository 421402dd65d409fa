// Warnings that arise while a setting (one sample at one point) is prepared, which may be on any
// rank. They follow the tallies in a block's result, so they survive a resume and reach the merge
// of shards.
#pragma once

#include <map>

#include "design/design.hpp"
#include "parallel/bytes.hpp"

namespace fadeout {

class LateWarnings {
 public:
  /// Adds a warning. Each text is kept once, with the first point and sample that caused it.
  void add(const std::string& text, std::uint64_t point, std::uint64_t sample) {
    Setting& first = first_.try_emplace(text, point, sample).first->second;
    first = std::min(first, Setting(point, sample));
  }

  void clear() { first_.clear(); }

  /// Writes the warnings, which take no bytes if there are none.
  void write(ByteWriter& out) const {
    for (const auto& [text, setting] : first_) {
      out.put(setting.first);
      out.put(setting.second);
      out.put_text(text);
    }
  }

  /// Reads warnings up to the end of the bytes.
  void read(ByteReader& in, const Design& design) {
    while (!in.rest().empty()) {
      const auto point = in.get<std::uint64_t>();
      const auto sample = in.get<std::uint64_t>();
      ByteReader::expect(point < design.points() && sample < design.samples());
      add(in.get_text(), point, sample);
    }
  }

  [[nodiscard]] std::vector<std::string> texts(const Design& design) const {
    std::vector<std::string> all;
    all.reserve(first_.size());
    for (const auto& [text, setting] : first_) {
      all.push_back(text + design.location(setting.first, setting.second));
    }
    return all;
  }

 private:
  using Setting = std::pair<std::uint64_t, std::uint64_t>;

  std::map<std::string, Setting> first_;
};

}  // namespace fadeout
