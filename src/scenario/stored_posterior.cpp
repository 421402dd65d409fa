// Writes a posterior into a resolved text, and reads it back.
#include <fmt/ranges.h>

#include <charconv>

#include "scenario/posterior.hpp"
#include "scenario/readers.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

constexpr Parameter stored_day{"", "", "", Kind::whole, 0, max_days};
constexpr Parameter stored_count{"", "", "", Kind::whole, 0, 0x1p53};

std::string named_numbers(const std::map<std::string, double>& numbers) {
  std::string names;
  std::string values;
  for (const auto& [name, value] : numbers) {
    names += toml_string(name) + ", ";
    values += toml_number(value) + ", ";
  }
  return fmt::format("{{ names = [{}], values = [{}] }}", names, values);
}

std::map<std::string, double> read_named_numbers(const Entry& entry) {
  const std::vector<Entry> names = entry.require("names").list();
  const std::vector<Entry> values = entry.require("values").list();
  if (names.size() != values.size()) entry.fail("expected a value for each name");
  std::map<std::string, double> numbers;
  for (std::size_t i = 0; i < names.size(); ++i)
    numbers[names[i].text()] = values[i].number(any_number);
  return numbers;
}

/// Reads a text of so many numbers with spaces between them. A list of as many would take TOML's
/// parser a hundred times the memory.
template <class Number>
std::vector<Number> read_packed(const Entry& entry, std::optional<std::size_t> count) {
  const std::string text = entry.text();
  std::vector<Number> numbers;
  for (const char *at = text.data(), *end = at + text.size(); at < end; ++at) {
    const auto [next, error] = std::from_chars(at, end, numbers.emplace_back());
    if (error != std::errc() || (next < end && *next != ' ') || !std::isfinite(numbers.back()))
      reject(entry.where(), "{} is damaged: expected numbers with spaces between them",
             entry.key());
    at = next;
  }
  if (numbers.empty() || numbers.size() != count.value_or(numbers.size()))
    reject(entry.where(), "{} is damaged: it has too many or too few numbers", entry.key());
  return numbers;
}

DistrictPosterior read_district_posterior(const Entry& entry, std::size_t keys) {
  DistrictPosterior own{entry.require("name").text(), entry.require("id").size(stored_count),
                        entry.require("seed").unsigned_64()};
  for (const Entry& day : entry.require("days").list()) {
    own.days.push_back(static_cast<int>(day.size(stored_day)));
    if (own.days.size() > 1 && own.days.back() <= own.days.end()[-2])
      day.fail("the days must rise");
  }
  own.past = read_named_numbers(entry.require("past"));
  own.filters = read_packed<std::uint64_t>(entry.require("filters"), std::nullopt);
  own.checks = read_packed<double>(entry.require("checks"), own.filters.size());
  for (const Entry& column : entry.require("values").list())
    own.values.push_back(read_packed<double>(column, own.filters.size()));
  for (const Entry& lineage : entry.require("lineages").list())
    own.lineages.push_back(read_packed<std::uint32_t>(lineage, own.days.size()));
  if (own.values.size() != keys || own.lineages.size() != own.filters.size())
    reject(entry.where(), "the posterior is damaged: its lists differ in length");
  return own;
}

}  // namespace

std::string posterior_text(const Posterior& posterior) {
  std::string text = "\n[uncertainty.posterior]\nkeys = [";
  for (const std::string& key : posterior.keys) text += toml_string(key) + ", ";
  text += fmt::format("]\nfixed = {}\n", named_numbers(posterior.fixed));
  const auto packed = [](const auto& numbers) {
    return fmt::format("\"{}\"", fmt::join(numbers, " "));
  };
  const auto packed_rows = [&](const auto& rows) {
    std::string list = "[\n";
    for (const auto& row : rows) list += "  " + packed(row) + ",\n";
    return list + ']';
  };
  for (const DistrictPosterior& one : posterior.districts) {
    text += fmt::format(
        "\n[[uncertainty.posterior.district]]\nname = {}\nid = {}\nseed = \"{}\"\ndays = [{}]\n"
        "past = {}\nfilters = {}\nchecks = {}\nvalues = {}\nlineages = {}\n",
        toml_string(one.name), one.id, one.seed, fmt::join(one.days, ", "), named_numbers(one.past),
        packed(one.filters), packed(one.checks), packed_rows(one.values),
        packed_rows(one.lineages));
  }
  return text;
}

Posterior read_stored_posterior(const Entry& entry) {
  Posterior posterior;
  for (const Entry& key : entry.require("keys").list()) posterior.keys.push_back(key.text());
  posterior.fixed = read_named_numbers(entry.require("fixed"));
  for (const Entry& one : entry.require("district").list())
    posterior.districts.push_back(read_district_posterior(one, posterior.keys.size()));
  if (posterior.districts.empty()) entry.fail("expected at least one district");
  return posterior;
}

}  // namespace fadeout
