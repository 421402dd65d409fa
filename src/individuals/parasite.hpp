// All that the planning of a run needs to know of a parasite.
#pragma once

#include <memory>
#include <vector>

#include "individuals/tables.hpp"

namespace fadeout::individuals {

/// The equilibrium of a parasite's deterministic model at some EIR. A run starts from it, although
/// the run's own lies a little apart. Each parasite adds what it draws its people from.
struct SteadyState {
  static constexpr double class_days = 36.5;
  /// Ages at the start are exponential, and cut off here.
  static constexpr double oldest = 36463.5;

  explicit SteadyState(std::size_t classes) : people(classes), positive(classes) {}

  double infectivity = 0;                ///< the chance that a meal on a person infects a mosquito
  double prevalence = 0;                 ///< by microscopy
  double batches = 0;                    ///< of hypnozoites, in one person
  std::vector<double> people, positive;  ///< shares of everyone, by class of age

  /// Returns the prevalence among those whose age in days is in a range.
  [[nodiscard]] double prevalence_between(double from, double to) const;
};

/// What simulating a parasite takes.
struct Effort {
  double daily_nanoseconds;  ///< for one person
  double setup_nanoseconds;
  double bytes;  ///< for one person
};

/// A parasite with the values of one setting.
class Parasite {
 public:
  virtual ~Parasite() = default;

  /// The other must be of the same model.
  [[nodiscard]] virtual bool equals(const Parasite& other) const = 0;
  [[nodiscard]] virtual std::shared_ptr<const HumanTables> tables(int max_days) const = 0;
  /// `treated` is the share of clinical cases that is treated.
  [[nodiscard]] virtual std::shared_ptr<const SteadyState> steady_state(double eir,
                                                                        double treated) const = 0;
  /// Returns the daily rate at which the most lasting kind of infection ends by itself.
  [[nodiscard]] virtual double clearance_rate() const = 0;
  [[nodiscard]] virtual Effort effort(double eir) const = 0;
};

/// Makes a Parasite of a model's own types.
template <class Values, class Tables, class Equilibrium>
class ParasiteWith : public Parasite {
 public:
  explicit ParasiteWith(const Values& own) : values(own) {}

  const Values values;

  [[nodiscard]] bool equals(const Parasite& other) const final {
    return values == static_cast<const ParasiteWith&>(other).values;
  }
  [[nodiscard]] std::shared_ptr<const HumanTables> tables(int max_days) const final {
    return std::make_shared<const Tables>(values, max_days);
  }
  [[nodiscard]] std::shared_ptr<const SteadyState> steady_state(double eir,
                                                                double treated) const final {
    return std::make_shared<const Equilibrium>(values, eir, treated);
  }
};

/// It compares by value.
struct SharedParasite : std::shared_ptr<const Parasite> {
  bool operator==(const SharedParasite& other) const { return get()->equals(*other); }
};

}  // namespace fadeout::individuals
