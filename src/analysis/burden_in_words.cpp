#include "analysis/burden_in_words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/phrases.hpp"

namespace fadeout {
namespace {

struct Harm {
  const Quantity& total;
  const Quantity& averted;
  std::string_view noun;
};

constexpr std::array harms{
    Harm{quantities::total_cases, quantities::total_cases_averted, "cases"},
    Harm{quantities::total_deaths, quantities::total_deaths_averted, "deaths"},
    Harm{quantities::total_dalys, quantities::total_dalys_averted, "DALYs"}};

Sentences totals_in_words(const StoredStudy& study, const BurdenTotals& totals,
                          std::size_t choice) {
  const std::string at =
      totals.people.size() > 1 ? choice_in_words(study.scenario, study.layout, choice) : "";
  // A strategy that has won by its cost need not have the lowest burden.
  const std::string verb = at.empty()                       ? "there are"
                           : study.layout.strategies() == 1 ? "the burden is lowest " + at + ':'
                                                            : at + " there are";
  Sentences sentences;
  for (const Harm& harm : harms) {
    if (!totals.has(harm.total)) continue;
    const std::string figure =
        figure_in_words(totals.of(harm.total, choice), rough_amount, harm.noun);
    if (!sentences.lead.empty()) {
      (sentences.lead.size() < 2 ? sentences.lead : sentences.detail)
          .push_back("They cause " + figure + '.');
    } else {
      sentences.lead.push_back(fmt::format(
          "Among {}, {} {}.", whom_in_words(study, totals.people[choice]), verb, figure));
    }
  }
  if (study.scenario.has_costs()) {
    sentences.detail.push_back(fmt::format(
        "The programme costs {}.",
        figure_in_words(totals.of(quantities::total_cost, choice), money_of(study.scenario))));
  }
  return sentences;
}

}  // namespace

std::string whom_in_words(const StoredStudy& study, double people) {
  const Scenario& scenario = study.scenario;
  const auto day = [&](int own) {
    // A run in years of 365 days begins on 1 January, which is day 1.
    const bool is_eve = own == 0 && scenario.start_date && !scenario.start_date->has_leap_days();
    return named_day(scenario, is_eve ? 1 : own);
  };
  const std::size_t districts = scenario.districts.names.size();
  return fmt::format("{} people{}, from {} to {}", rough_amount(people),
                     districts > 1 ? fmt::format(" in {} districts", fmt::group_digits(districts))
                     : districts == 1 ? " in " + scenario.districts.names[0]
                                      : "",
                     day(scenario.burden.first_day), day(scenario.burden.last_day));
}

std::vector<std::string> averted_in_words(const BurdenSums& sums, std::size_t group,
                                          const Quantity* left_out) {
  std::vector<std::string> lines;
  for (const Harm& harm : harms) {
    if (sums.has(harm.averted) && &harm.averted != left_out)
      lines.push_back("It averts " +
                      figure_in_words(sums.of(harm.averted, group), rough_amount, harm.noun) + '.');
  }
  return lines;
}

Sentences burden_in_words(const StoredStudy& study, const Choices& choices,
                          const BurdenTotals& totals) {
  const Scenario& scenario = study.scenario;
  const std::size_t best = totals.people.size() > 1 ? choices.best() : 0;
  if (study.layout.strategies() == 1) return totals_in_words(study, totals, best);
  const std::size_t first = study.layout.under(0, best);
  const bool is_valued = totals.has(quantities::net_benefit);
  const Quantity& gain = is_valued ? quantities::net_benefit : *totals.unit.averted;
  const std::string whom = whom_in_words(study, totals.people[best]);
  const std::string& baseline = scenario.strategies[0].name;
  if (best == first) {
    Sentences sentences = totals_in_words(study, totals, first);
    sentences.lead.insert(
        sentences.lead.begin(),
        is_valued
            ? fmt::format("No strategy is worth its extra cost over '{}'.", baseline)
            : fmt::format("No strategy has fewer {}s than '{}'.", totals.unit.name, baseline));
    return sentences;
  }
  const Spelling money = money_of(scenario);
  Sentences sentences;
  sentences.lead.push_back(fmt::format(
      "For {}, the {} {}.", whom,
      is_valued ? "net benefit is greatest" : "most " + totals.unit.name + "s are averted",
      choice_in_words(scenario, study.layout, best)));
  sentences.lead.push_back(fmt::format("Against '{}', it averts {}.", baseline,
                                       figure_in_words(totals.of(*totals.unit.averted, best),
                                                       rough_amount, totals.unit.name + 's')));
  sentences.detail = averted_in_words(totals, best, totals.unit.averted);
  if (scenario.has_costs()) {
    const double extra = totals.of(quantities::total_cost, best).value -
                         totals.of(quantities::total_cost, first).value;
    sentences.detail.push_back(
        fmt::format("It costs {}, which is {} {} than '{}'.",
                    figure_in_words(totals.of(quantities::total_cost, best), money),
                    money(std::abs(extra), 3), extra < 0 ? "less" : "more", baseline));
  }
  if (is_valued)
    sentences.detail.push_back("Its net benefit is " +
                               figure_in_words(totals.of(gain, best), money) + '.');
  return sentences;
}

std::vector<std::string> meaning_of_burden(const StoredStudy& study) {
  const Scenario& scenario = study.scenario;
  std::vector<std::string> lines;
  if (has_real_people(scenario) && study.is_stochastic()) {
    const auto [least, most] = std::ranges::minmax(populations(study));
    lines.push_back(
        fmt::format("The figures are scaled to the real people from {}{} simulated ones{}.",
                    least < most ? amount_in_words(least) + " to " : "", amount_in_words(most),
                    study.layout.rows() > 1 ? " in each district" : ""));
  }
  if (!study.defined_outcome(quantities::clinical_cases.name))
    lines.emplace_back("In this model a case is a new infection, with or without symptoms.");
  const std::size_t slot = scenario.burden.slot(keys::discount_rate).value();
  if (scenario.is_varied(slot) || scenario.values[slot] > 0) {
    lines.push_back(
        fmt::format("The totals of costs and of health are discounted{}.",
                    scenario.is_varied(slot)
                        ? ""
                        : " at " + percent_in_words(scenario.values[slot], 3) + " a year"));
  }
  return lines;
}

}  // namespace fadeout
