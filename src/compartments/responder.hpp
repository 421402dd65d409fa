// Decides when the reactive interventions of a classical model act in one place, in one run.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "compartments/campaign.hpp"
#include "simulation/inputs.hpp"

namespace fadeout {

/// Returns an intervention's rule if it is reactive, without what its rounds do. Throws InputError
/// for keys that do not go with that.
std::optional<Reaction> read_reaction(const Inputs& in, const Intervention& source);

class Responder {
 public:
  /// The reactions must outlive the run.
  void start(std::span<const Reaction> reactions);

  /// Takes the place's cases so far, and decides the day. It must be called for every day in turn.
  void decide(int day, std::int64_t cases_so_far);

  /// Returns whether a reaction has a round on the day that was decided.
  [[nodiscard]] bool is_due(std::size_t reaction) const { return responses_[reaction].is_due; }
  [[nodiscard]] bool is_responding() const { return is_responding_; }
  [[nodiscard]] bool controls_vectors() const { return controls_vectors_; }
  [[nodiscard]] const Spending& spending() const { return spending_; }
  [[nodiscard]] std::span<const Payment> payments() const { return payments_; }

 private:
  std::int64_t& cases_by(int day) {
    return cases_by_day_[static_cast<std::size_t>(day) & (cases_by_day_.size() - 1)];
  }

  std::span<const Reaction> reactions_;
  std::vector<ResponseState> responses_;
  std::vector<std::int64_t> cases_by_day_;  // running totals of the latest days, as a ring
  int last_case_day_ = 0;
  bool is_responding_ = false;
  bool controls_vectors_ = false;
  Spending spending_;
  std::vector<Payment> payments_;
};

}  // namespace fadeout
