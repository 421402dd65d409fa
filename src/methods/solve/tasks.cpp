#include "methods/solve/tasks.hpp"

#include <algorithm>
#include <numeric>

#include "methods/burden/accounts.hpp"
#include "methods/solve/search.hpp"
#include "methods/splitting.hpp"

namespace fadeout::solving {
namespace {

/// Cuts a piece into ones of a few milliseconds, or fewer and longer ones if it is large.
void cut(const Piece& whole, Cost cost, std::vector<Piece>& pieces) {
  constexpr double max_runs = 1 << 16;
  cost.run *= whole.runs_in_replicate();
  const std::uint64_t samples = whole.samples.count;
  const auto [first, count] = whole.replicates;
  const double of_sample = cost.setup + cost.run * static_cast<double>(count);
  const double length = std::clamp(of_sample * static_cast<double>(samples) / 1024,
                                   std::max(3e6, 4 * cost.setup), std::max(2e9, 4 * cost.setup));
  const auto fitting = [&](double each, double most) {
    return static_cast<std::uint64_t>(std::clamp(length / each, 1.0, std::max(most, 1.0)));
  };
  const std::uint64_t replicates = std::min(fitting(cost.run, max_runs), count);
  const std::uint64_t together =
      replicates < count ? 1 : fitting(of_sample, max_runs / static_cast<double>(count));
  for (std::uint64_t sample = 0; sample < samples; sample += together) {
    for (std::uint64_t done = 0; done < count; done += replicates) {
      Piece& own = pieces.emplace_back(whole);
      own.samples = {sample, std::min(together, samples - sample)};
      own.replicates = {first + done, std::min(replicates, count - done)};
    }
  }
}

/// Simulates one piece.
class PieceRunner {
 public:
  PieceRunner(const Piece& piece, Context& context)
      : piece_(piece),
        context_(context),
        problem_(context.problem),
        scenario_(problem_.at_bounds.scenario),
        arms_(problem_.arms_of(piece.point)) {}

  std::vector<Sums> run() {
    sums_.resize(piece_.values.size() * piece_.samples.count);
    piece_.past.share > 0 ? run_futures() : run_whole();
    return std::move(sums_);
  }

 private:
  /// What turns the rows of one setting's runs into outcomes.
  struct Setting {
    Range rows;
    std::optional<Accounts> accounts;
    double value_of_health;
  };

  /// Returns the values of a setting, and gives it the next rows.
  Values add_setting(std::size_t at, std::size_t sample, double value, std::size_t runs) {
    context_.stop.poll();
    const std::size_t slot = problem_.request().slot;
    // The first strategy keeps its own value, if it has one.
    const bool is_changed = at == arms_[0] || !scenario_.strategies[0].values.contains(slot);
    const Values values = is_changed
                              ? context_.settings.at(at, sample, SettingMaker::Change{slot, value})
                              : context_.settings.at(at, sample);
    const Gain* gain = problem_.gain();
    Setting& own = settings_.emplace_back(
        Setting{{settings_.size() * runs, runs},
                {},
                gain != nullptr && gain->value_slot ? values[*gain->value_slot] : 0});
    if (scenario_.has_burden()) own.accounts.emplace(scenario_, problem_.at_bounds.outputs, values);
    return values;
  }

  Batch batch_of_latest(const StreamKey& first, const Course* course = nullptr) {
    const Range rows = settings_.back().rows;
    return {first,      rows.count, context_.outcomes, recorder_, context_.stop.flag(),
            rows.first, course};
  }

  /// Returns the outcome of each row, and forgets the settings. For a gain, the first strategy's
  /// rows come after all others.
  std::vector<double> take_outcomes() {
    const Gain* gain = problem_.gain();
    std::vector<double> outcomes;
    for (const Setting& own : std::exchange(settings_, {})) {
      if (own.accounts) own.accounts->settle(context_.outcomes, own.rows.first, own.rows.count);
      for (std::size_t row = own.rows.first; row < own.rows.end(); ++row) {
        const auto of_run = [&](std::size_t position) {
          return context_.outcomes.column(position)[row];
        };
        outcomes.push_back(gain != nullptr ? gain->loss(of_run, own.value_of_health)
                                           : of_run(problem_.outcome));
      }
    }
    const std::size_t runs = outcomes.size() / arms_.size();
    for (std::size_t run = 0; gain != nullptr && run < runs; ++run)
      outcomes[run] = outcomes[runs + run] - outcomes[run];
    outcomes.resize(runs);
    return outcomes;
  }

  void run_whole() {
    const Range samples = piece_.samples;
    const std::size_t count = piece_.replicates.count;
    const bool packs = context_.packer && samples.count > 1 && context_.packer->suits(count);
    context_.outcomes.reset(arms_.size() * samples.count * count);
    for (const std::size_t at : arms_) {
      for (std::size_t sample = samples.first; sample < samples.end(); ++sample) {
        const Values values = add_setting(at, sample, piece_.values[0], count);
        const Batch batch =
            batch_of_latest({problem_.at_bounds.seed(at), sample, piece_.replicates.first});
        if (!packs) {
          run_alone(values, batch);
        } else if (context_.packer->add(values, {batch.first, batch.first_row, count}) ||
                   sample + 1 == samples.end()) {
          context_.packer->prepare();
          context_.packer->run(context_.outcomes, recorder_, context_.stop.flag());
        }
      }
    }
    for (std::size_t run = 0; const double outcome : take_outcomes())
      sums_[run++ / count] += {outcome, outcome * outcome};
  }

  void run_alone(Values values, const Batch& batch) {
    context_.system->prepare(values);
    if (!scenario_.estimator.splitting) return context_.system->run(batch);
    for (std::size_t run = 0; run < batch.runs; ++run) {
      context_.outcomes.column(0)[batch.first_row + run] =
          split(*context_.system, batch.key(run), scenario_.estimator.particles, scenario_.days,
                context_.stop);
    }
  }

  void run_futures() {
    const std::size_t futures = piece_.futures;
    for (std::size_t i = 0; i < piece_.samples.count; ++i) {
      for (std::uint64_t past = piece_.replicates.first; past < piece_.replicates.end(); ++past) {
        run_past(piece_.samples.first + i, past);
        const std::vector<double> outcomes = take_outcomes();
        for (std::size_t value = 0; value < piece_.values.size(); ++value) {
          const std::span own = std::span(outcomes).subspan(value * futures, futures);
          const double mean =
              std::accumulate(own.begin(), own.end(), 0.0) / static_cast<double>(futures);
          sums_[value * piece_.samples.count + i] += {mean, mean * mean};
        }
      }
    }
  }

  void run_past(std::size_t sample, std::uint64_t past) {
    const std::uint64_t seed = problem_.at_bounds.seed(arms_[0]);
    const Course course{{std::max(piece_.past.end - 1, 0)}, {{seed, sample, past, 1}}};
    context_.outcomes.reset(arms_.size() * piece_.values.size() * piece_.futures);
    for (const std::size_t at : arms_) {
      for (const double value : piece_.values) {
        context_.system->prepare(add_setting(at, sample, value, piece_.futures));
        context_.system->defer(batch_of_latest({seed, sample, past * most_futures}, &course));
      }
    }
    context_.system->run_deferred();
  }

  const Piece& piece_;
  Context& context_;
  const SolveProblem& problem_;
  const Scenario& scenario_;
  const std::vector<std::size_t> arms_;
  NoRecorder recorder_;
  std::vector<Setting> settings_;
  std::vector<Sums> sums_;
};

}  // namespace

std::vector<Sums> Piece::run(Context& context) const { return PieceRunner(*this, context).run(); }

Solution WholeSearch::run(Context& context) const {
  return search_at(context.problem, point, cost, [&](const std::vector<Piece>& pieces) {
    std::vector<std::vector<Sums>> sums;
    sums.reserve(pieces.size());
    for (const Piece& piece : pieces) sums.push_back(piece.run(context));
    return sums;
  });
}

Solution search_at(const SolveProblem& problem, std::size_t point, const Cost& cost,
                   const RunPieces& run_pieces) {
  Question question = problem.question();
  const SharedPast past = problem.shared_past(point);
  question.past_share = past.share;
  return search(question, [&](std::span<const Request> requests) {
    std::vector<Piece> pieces;
    std::vector<std::size_t> request_of;  // by piece: that of its first value
    for (std::size_t i = 0; i < requests.size();) {
      const std::size_t first = i;
      Piece whole{point, {}, {0, question.samples}, requests[i].replicates, requests[i].futures,
                  past};
      for (; i < requests.size() && requests[i].replicates == whole.replicates; ++i)
        whole.values.push_back(requests[i].value);
      cut(whole, cost, pieces);
      request_of.resize(pieces.size(), first);
    }
    const std::vector<std::vector<Sums>> parts = run_pieces(pieces);
    std::vector sums(requests.size(), std::vector<Sums>(question.samples));
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const auto [first, samples] = pieces[i].samples;
      for (std::size_t k = 0; k < parts[i].size(); ++k)
        sums[request_of[i] + k / samples][first + k % samples] += parts[i][k];
    }
    return sums;
  });
}

}  // namespace fadeout::solving
