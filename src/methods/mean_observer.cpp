#include "methods/mean_observer.hpp"

namespace fadeout {
namespace {

class MeanObserver final : public Recorder {
 public:
  MeanObserver(const OutputSpec& outputs, const ReadingsByDay& readings, std::size_t means,
               std::size_t runs)
      : outputs_(outputs), readings_(readings), means_(means), has_several_runs_(runs > 1) {
    for (const std::vector<PrevalenceReading>& of_day : readings) {
      for (const PrevalenceReading& one : of_day) {
        means_[one.mean].due += static_cast<double>(runs);
        is_by_place_ = one.place.has_value();
      }
    }
  }

  void record(const Readings& readings) override {
    if (is_by_place_ || readings.snapshot >= readings_.size()) return;
    for (const auto& [mean, group, place] : readings_[readings.snapshot]) {
      const double* values =
          readings.values +
          (group ? outputs_.age_channel(*group) : OutputSpec::prevalence) * readings.stride;
      for (std::size_t i = 0; i < readings.runs.size(); ++i) {
        // The channel after an age group's says whether nobody is in it.
        add(mean, group && values[readings.stride + i] > 0 ? unset : values[i]);
      }
    }
  }

  [[nodiscard]] bool wants_places() const override { return is_by_place_; }

  void record_places(std::size_t snapshot, std::span<const double> prevalence) override {
    if (!is_by_place_ || snapshot >= readings_.size()) return;
    for (const PrevalenceReading& one : readings_[snapshot])
      add(one.mean, prevalence[one.place.value()]);
  }

  // The two kinds of mean differ in their last bits, which released results depend on.
  [[nodiscard]] std::vector<double> values() const {
    std::vector<double> all;
    all.reserve(means_.size());
    for (const auto& [running, sum, due] : means_) {
      const bool is_one_whole_run = !has_several_runs_ && running.count() == due;
      all.push_back(due == 0 ? unset : is_one_whole_run ? running.mean() : sum / due);
    }
    return all;
  }

 private:
  struct Mean {
    RunningMean running;
    double sum = 0;
    double due = 0;  // the readings, with those that runs leave out once they have faded out
  };

  void add(std::size_t mean, double prevalence) {
    if (!is_set(prevalence)) {
      --means_[mean].due;
      return;
    }
    means_[mean].running.add(prevalence);
    means_[mean].sum += prevalence;
  }

  const OutputSpec& outputs_;
  const ReadingsByDay& readings_;
  std::vector<Mean> means_;
  bool has_several_runs_;
  bool is_by_place_ = false;
};

}  // namespace

std::vector<double> mean_prevalences(System& system, const OutputSpec& outputs,
                                     const ReadingsByDay& readings, std::size_t means,
                                     const StreamKey& key, std::size_t runs,
                                     const std::atomic<bool>& stop) {
  OutcomeTable outcomes(outputs);
  outcomes.reset(runs);
  MeanObserver observer(outputs, readings, means, runs);
  system.run({key, runs, outcomes, observer, stop});
  return observer.values();
}

}  // namespace fadeout
