// Timings of parts that the whole program cannot show. Each prints its figures on one line.
//
//     probes words                          nanoseconds per 32-bit and per 64-bit random word
//     probes kernels SCENARIO [KEY=VALUE]   seconds in the kernels alone
//     probes filters SCENARIO               seconds of a Bayesian fit that are spent in its filters
#include <fmt/format.h>

#include "methods/ensemble/setting_maker.hpp"
#include "methods/inference/sampling.hpp"
#include "parallel/threads.hpp"
#include "random/binomial.hpp"
#include "random/lane_words.hpp"
#include "scenario/load.hpp"
#include "scenario/text.hpp"
#include "simulation/packer.hpp"

namespace fadeout {
namespace {

void time_words() {
  constexpr int rounds = 2'000'000;
  AlignedVector<std::uint32_t> narrow(5 * max_lanes, 1);
  AlignedVector<std::uint64_t> wide(2 * max_lanes, 1);
  const Stopwatch first;
  for (int i = 0; i < rounds; ++i) {
    next_lane_words(narrow.data(), max_lanes, &narrow[4 * max_lanes], max_lanes);
  }
  const double narrow_seconds = first.seconds();
  const Stopwatch second;
  for (int i = 0; i < rounds; ++i) next_interleaved_words(wide.data(), &wide[max_lanes], max_lanes);
  constexpr double per_word = 1e9 / rounds / max_lanes;
  fmt::print("{} {}\n", narrow_seconds * per_word, second.seconds() * per_word);
}

void time_kernels(const Experiment& experiment) {
  struct Nobody final : Recorder {
    void record(const Readings& /*readings*/) override {}
  } nobody;
  const StopSource stop;
  const std::unique_ptr<System> system = experiment.make_system();
  std::vector<double> values;
  const std::unique_ptr<Packer> packer = system->packer();
  const std::size_t samples = experiment.design.samples();
  const std::size_t replicates = experiment.scenario.replicates;
  const bool packed = packer && packer->suits(replicates);
  OutcomeTable outcomes(experiment.outputs);
  outcomes.resize(replicates);
  double seconds = 0;
  for (std::size_t sample = 0, runs = 0; sample < samples; ++sample) {
    experiment.design.fill(0, sample, values);
    if (packed) {
      const bool full = packer->add(values, {{experiment.scenario.seed, sample}, runs, replicates});
      runs += replicates;
      if (!full && sample + 1 < samples) continue;
      outcomes.resize(std::exchange(runs, 0));
      packer->prepare();
      const Stopwatch clock;
      packer->run(outcomes, nobody, stop.flag());
      seconds += clock.seconds();
      continue;
    }
    system->prepare(values);
    const Stopwatch clock;
    system->run({{experiment.scenario.seed, sample}, replicates, outcomes, nobody, stop.flag()});
    seconds += clock.seconds();
  }
  fmt::print("{}\n", seconds);
}

/// Adds up the time that a job's one worker spends on its tasks.
class TimedJob final : public Job {
 public:
  TimedJob(const Job& job, double& seconds) : job_(job), seconds_(seconds) {}

  [[nodiscard]] std::string_view method() const override { return job_.method(); }
  void write(ByteWriter& out) const override { job_.write(out); }
  [[nodiscard]] std::unique_ptr<Worker> make_worker(const StopSource& stop) const override {
    return std::make_unique<TimedWorker>(job_.make_worker(stop), seconds_);
  }

 private:
  class TimedWorker final : public Worker {
   public:
    TimedWorker(std::unique_ptr<Worker> worker, double& seconds)
        : worker_(std::move(worker)), seconds_(seconds) {}

    void run(ByteReader input, RecordWriter& out) override {
      const Stopwatch clock;
      worker_->run(input, out);
      seconds_ += clock.seconds();
    }

   private:
    std::unique_ptr<Worker> worker_;
    double& seconds_;
  };

  const Job& job_;
  double& seconds_;
};

void time_filters(const Scenario& scenario) {
  const InferenceJob job(pose_inference(scenario));
  double seconds = 0;
  Executor executor({.threads = 1});
  std::ignore = Stages::run(executor, TimedJob(job, seconds), nullptr, [&](Stages& stages) {
    PosteriorSampling sampling(job.problem(), stages);
    sampling.run_pilot();
    sampling.run_samplers();
    sampling.trace({0, job.problem().districts()});
  });
  fmt::print("{}\n", seconds);
}

}  // namespace
}  // namespace fadeout

int main(int count, char** words) try {
  using namespace fadeout;
  const std::vector<std::string> arguments(words, words + count);
  if (arguments.at(1) == "words") {
    time_words();
    return 0;
  }
  const Scenario scenario = parse_scenario(read_text(arguments.at(2)), arguments[2],
                                           model_schemas(), std::span(arguments).subspan(3));
  arguments[1] == "filters" ? time_filters(scenario) : time_kernels(Experiment(scenario));
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 1;
}
