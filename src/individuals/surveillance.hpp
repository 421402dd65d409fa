// What a place's programme does about its reported cases, in one run.
#pragma once

#include <map>
#include <vector>

#include "individuals/round_cursor.hpp"

namespace fadeout::individuals {

class Surveillance {
 public:
  void reseed(const StreamKey& key) { stream_ = {key, Purpose::responses}; }

  /// Takes the cases that have been reported by the evening of the agenda's day, and replaces its
  /// rounds with those that they call for. It must be called for every day in turn, from day 1.
  void respond(const PlacePlan& place, std::span<const std::uint32_t> in_force, double reported,
               Agenda& agenda);

  /// Returns the reactive rounds whose response is under way.
  [[nodiscard]] std::span<const std::uint32_t> responses() const { return under_way_; }

 private:
  struct Report {
    int day;
    double cases;  // up to and including that day
  };

  [[nodiscard]] double reported_by(int day) const;

  Stream stream_;
  std::vector<Report> reports_;                    // of the days that had any
  std::map<std::uint32_t, ResponseState> states_;  // by round
  std::vector<std::uint32_t> under_way_;
};

}  // namespace fadeout::individuals
