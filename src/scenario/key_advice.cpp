#include "scenario/key_advice.hpp"

#include <algorithm>
#include <vector>

#include "scenario/diagnostics.hpp"
#include "scenario/names.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

/// Words that other tools and papers use, with our key for the same thing.
struct Synonyms {
  std::vector<std::string_view> words;
  std::string_view key;
  std::string_view meaning;
};

const std::vector<Synonyms> synonyms{
    {{"treated", "uptake", "participation", "compliance"},
     "coverage",
     "the share of everyone whom a round reaches"},
    {{"untreated", "refusal", "refusers", "non_participation"},
     "never_treated",
     "the share who miss every round; those who miss one round are 1 - coverage"},
    {{"efficacy"}, "cure", "the chance that a treatment works"},
    {{"interval", "frequency"}, "every", "the days from one round to the next"},
    {{"age", "ages"}, "min_age", "the youngest age treated, in years; max_age ends the range"},
    {{"survival", "mosquito_survival", "daily_survival"},
     "survival_cut",
     "the share of daily survival that is taken away, so to leave 90% write 0.1"},
    {{"density", "mosquito_density"},
     "density_cut",
     "the share of mosquitoes that is removed, so to leave 90% write 0.1"},
    {{"biting", "biting_rate", "man_biting_habit"},
     "biting_cut",
     "the share of bites that is prevented, so to leave 90% write 0.1"},
    {{"survival", "daily_survival"},
     "mosquito_survival",
     "the chance that a mosquito survives a day"},
    {{"mortality", "mosquito_mortality", "daily_mortality", "mosquito_death_rate"},
     "mosquito_survival",
     "the chance of surviving a day, so if 10% die each day write 0.9"},
    {{"r0", "z0", "reproduction_number"}, "reproduction_rate", "R0, the basic reproduction number"},
    {{"recovery_days", "recovery_time", "infection_days", "infection_duration"},
     "recovery_rate",
     "a rate per day, so for 200 days write 0.005"},
    {{"mean", "median"}, "meanlog", "a logarithm, so for a median of 30 write 3.4"},
    {{"sd"}, "sdlog", "the standard deviation of the logarithm, about 0.2 for a spread of 20%"},
    {{"rate"}, "scale", "1 / rate"},
    {{"variance", "var"}, "sd", "the square root of the variance"}};

}  // namespace

std::string advise_on_key(const std::string& found, std::span<const std::string> known) {
  const std::size_t own = found.rfind('.') + 1;
  const std::string word = plain_name(found.substr(own));
  for (const auto& [words, key, meaning] : synonyms) {
    const std::string dotted = found.substr(0, own) + std::string(key);
    // The `scale` of a gamma distribution stands beside `shape`. Other scales are not rates.
    const bool fits = key != "scale" || std::ranges::count(known, "shape") > 0;
    if (fits && std::ranges::count(words, word) > 0 && std::ranges::count(known, dotted) > 0) {
      return fmt::format("the key for this is '{}': {}", dotted, meaning);
    }
  }
  if (contains(setting_keys, found) && found != "site")
    return "put it at the top of the file, before any [table]";
  std::vector<std::string> qualified;
  std::ranges::copy_if(known, std::back_inserter(qualified),
                       [&](const std::string& key) { return key.ends_with('.' + found); });
  if (!qualified.empty()) return "name its table too, as in " + listed(qualified);
  return suggest(found, known);
}

}  // namespace fadeout
