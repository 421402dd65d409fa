// Sorts settings with few replicates into batches, so that the binomial kernel's lanes are full.
#pragma once

#include <deque>
#include <utility>

#include "compartments/binomial/kernel.hpp"
#include "compartments/binomial/packed_plans.hpp"
#include "compartments/planner.hpp"

namespace fadeout {

/// Returns whether the runs of two plans of one scenario make the same draws in the same order.
/// Every draw takes a word from every lane's stream, so only such runs give the same numbers in a
/// shared batch as they do alone.
template <CompartmentModel M>
bool can_share_batch(const Plan<M>& a, const Plan<M>& b) {
  const auto same_deaths = [&](int day) { return pools_deaths(a, day) == pools_deaths(b, day); };
  return intervene_alike(a, b) &&
         (!is_mortal<M> || (std::ranges::all_of(a.rate_changes, same_deaths) &&
                            std::ranges::all_of(b.rate_changes, same_deaths)));
}

template <ParameterReader Reader>
class BinomialPacker final : public Packer {
  using M = typename Reader::Dynamics;
  using Members = std::vector<const PlannedSetting<M>*>;

 public:
  /// Collecting stops once the plans take this much memory, even if no batch is full.
  static constexpr std::size_t max_bytes = std::size_t{16} << 20;

  BinomialPacker(const Scenario& scenario, const OutputSpec& outputs)
      : outputs_(outputs), planner_(scenario, outputs) {}

  [[nodiscard]] bool suits(std::size_t replicates) const override {
    return 2 * replicates <= max_lanes;
  }

  bool add(Values values, const Replicates& replicates) override {
    if (collected_ == settings_.size()) settings_.emplace_back();
    PlannedSetting<M>& setting = settings_[collected_++];
    setting.replicates = replicates;
    if (planner_.make_without_burn_in(values, setting.plan)) unsettled_.push_back(&setting.plan);
    runs_ += replicates.count;
    bytes_ += bytes_of(setting.plan);

    auto batch = std::ranges::find_if(batches_, [&](const Collected& other) {
      return other.lanes + replicates.count <= max_lanes &&
             can_share_batch(other.members[0]->plan, setting.plan);
    });
    if (batch == batches_.end()) batch = batches_.emplace(batch);
    batch->members.push_back(&setting);
    batch->lanes += replicates.count;
    return batch->lanes + replicates.count > max_lanes || runs_ >= max_runs || bytes_ >= max_bytes;
  }

  std::vector<PreparedSetting> prepare() override {
    planner_.burn_in(unsettled_);
    unsettled_.clear();
    std::vector<PreparedSetting> prepared;
    prepared.reserve(collected_);
    for (std::size_t i = 0; i < collected_; ++i) {
      const auto& [plan, replicates] = settings_[i];
      prepared.push_back({replicates.first_run, plan.baseline_prevalence(), plan.start.warnings()});
    }
    return prepared;
  }

  void run(OutcomeTable& outcomes, Recorder& recorder, const std::atomic<bool>& stop) override {
    const Batch results{{}, outcomes.runs(), outcomes, recorder, stop};
    collected_ = runs_ = bytes_ = 0;
    for (const Collected& batch : std::exchange(batches_, {})) {
      if (batch.members.size() == 1) {
        single_.run(outputs_, results, batch.members[0]->plan, batch.members[0]->replicates);
      } else {
        packed_.run(outputs_, results, batch.members);
      }
    }
  }

 private:
  /// Collecting also stops at this many runs, since the caller keeps tallies open for them all.
  static constexpr std::size_t max_runs = 8 * max_lanes;

  /// The settings that will run as one batch.
  struct Collected {
    Members members;
    std::size_t lanes = 0;
  };

  static std::size_t bytes_of(const Plan<M>& plan) {
    return std::span(plan.rates).size_bytes() + std::span(plan.cycle).size_bytes() +
           std::span(plan.campaign.actions).size_bytes() +
           std::span(plan.campaign.control.of_all).size_bytes() *
               (1 + plan.campaign.control.by_species.size());
  }

  const OutputSpec& outputs_;
  Planner<Reader> planner_;
  std::deque<PlannedSetting<M>> settings_;  // The first `collected_` are in use.
  std::size_t collected_ = 0;
  std::size_t runs_ = 0;
  std::size_t bytes_ = 0;
  std::vector<Plan<M>*> unsettled_;  // the plans that still need their burn-in
  std::vector<Collected> batches_;
  BinomialKernel<M> single_;
  BinomialKernel<M, PackedPlans<M>> packed_;
};

}  // namespace fadeout
