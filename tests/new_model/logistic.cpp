// A small model of continuous state, which is no compartment model. It joins the program through
// the registry alone, and is the pattern for "To add a model" in docs/explanation/architecture.md.
//
// Each day the prevalence x becomes x exp(r (1 - x) + s Z), where Z is standard normal. It is held
// at 1 at most, and infection fades out once it is below one person.
#include <algorithm>

#include "cli/dispatch.hpp"
#include "models/registry.hpp"
#include "random/stable_math.hpp"
#include "simulation/stepped_system.hpp"

namespace fadeout {
namespace {

// clang-format off
constexpr Parameter growth_rate{"growth_rate",
    "r: growth of a low prevalence", "per day", Kind::real, -1, 1, 0};
constexpr Parameter noise{"noise",
    "s: standard deviation of a day's growth", "per day", Kind::real, 0, 1, 0.1};

constexpr Quantity odds{.name = "odds", .label = "odds of infection",
    .meaning = "prevalence divided by its complement, up to 99", .scale = Scale::amount,
    .greatest = 99};
constexpr Quantity days_above_half{"days_above_half", "days above one half",
    "days after day 0 on which more than half of the people are infected", Scale::day, "days"};
// These two show how quantities are added to a model whose results have been released.
constexpr Quantity uninfected{.name = "uninfected", .label = "uninfected people",
    .meaning = "people without infection", .scale = Scale::people, .since = 2};
constexpr Quantity lowest_prevalence{.name = "lowest_prevalence", .label = "lowest prevalence",
    .meaning = "lowest prevalence on any day", .since = 2};
// clang-format on

constexpr std::array parameters{&growth_rate, &noise};

class LogisticRun {
 public:
  struct Setting {
    explicit Setting(const Inputs& in)
        : population(in.of(in.scenario().top)[keys::population]),
          start(in.of(in.scenario().initial).need(keys::prevalence, "; this model starts from it")),
          growth(in[growth_rate]),
          deviation(in[noise]) {}

    [[nodiscard]] double starting_prevalence() const { return start; }
    [[nodiscard]] double clearance_rate() const { return deviation * deviation; }
    [[nodiscard]] double nanoseconds_per_day() const { return 40; }

    double population;
    double start;
    double growth;
    double deviation;
  };

  LogisticRun(const Setting& setting, const StreamKey& key)
      : setting_(&setting), stream_(key, Purpose::transitions) {
    move_to(setting.start);
  }

  void reseed(const StreamKey& key) { stream_ = Stream(key, Purpose::transitions); }

  double next_day() {
    const double before = x_;
    move_to(x_ * stable::exp(setting_->growth * (1 - x_) + setting_->deviation * stream_.normal()));
    days_above_half_ += x_ > 0.5 ? 1 : 0;
    return std::max(x_ - before, 0.0) * setting_->population;
  }

  [[nodiscard]] double prevalence() const { return x_; }
  [[nodiscard]] double infections() const { return x_ * setting_->population; }

  void observe(ReadingRow row) const {
    row.set(uninfected, setting_->population - infections());
    row.set(odds, x_ < 0.99 ? x_ / (1 - x_) : 99);
  }

  void conclude(OutcomeRow row) const {
    row.set(days_above_half, days_above_half_);
    row.set(lowest_prevalence, lowest_);
  }

 private:
  void move_to(double x) {
    x_ = x * setting_->population < 1 ? 0 : std::min(x, 1.0);
    lowest_ = std::min(lowest_, x_);
  }

  const Setting* setting_;
  Stream stream_;
  double x_ = 0;
  double lowest_ = 1;
  int days_above_half_ = 0;
};

Model logistic_model() {
  return {.schema = {.model = "logistic",
                     .parameters = parameters,
                     .capabilities = stepped_capabilities},
          .outcomes = {&days_above_half, &lowest_prevalence},
          .series = {&uninfected, &odds},
          .make_system = SteppedSystem<LogisticRun>::make};
}

}  // namespace
}  // namespace fadeout

int main(int count, char** words) {
  fadeout::register_model(fadeout::logistic_model());
  return fadeout::run_program(count, words);
}
