// Any bytes as a site file. A line "= NAME" starts each table, and the first character chooses the
// options. What is imported must be read as a scenario, or refused with an InputError.
#include <fmt/ranges.h>

#include <ranges>

#include "checks.hpp"
#include "field/import/import.hpp"
#include "scenario/text.hpp"

namespace {

std::map<std::string, std::string> tables_in(const std::string& text) {
  std::map<std::string, std::string> tables;
  std::string* table = nullptr;
  for (const auto part : std::views::split(text, '\n')) {
    const std::string line(part.begin(), part.end());
    if (line.starts_with("= ")) {
      table = &tables[line.substr(2)];
    } else if (table != nullptr) {
      *table += line + '\n';
    }
  }
  return tables;
}

std::string as_csv(const fadeout::importing::PlainTable& table) {
  std::string text = fmt::format("{}\n", fmt::join(table.header, ","));
  for (const std::vector<fadeout::Cell>& row : table.rows) {
    for (const fadeout::Cell& cell : row) {
      if (const auto* label = std::get_if<std::string>(&cell)) text += *label;
      if (const auto* number = std::get_if<double>(&cell)) text += fmt::format("{}", *number);
      text += &cell == &row.back() ? '\n' : ',';
    }
  }
  return text;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace fadeout;
  if (size < 2) return 0;
  const importing::ImportOptions options{
      .calibrates = (data[0] & 1U) != 0,
      .burn_in_years = data[0] & 2,
      .follows_netz = (data[0] & 4U) != 0,
      .parasite = importing::parasites[(data[0] >> 3U) & 1U],
      .projected_year = data[0] > '9' ? std::optional(2030) : std::nullopt};
  unless_refused([&] {
    Remarks remarks;
    importing::SiteFile file(
        tables_in(decode_text({reinterpret_cast<const char*>(data + 1), size - 1}, "site")),
        remarks);
    const importing::Imported imported = import_site_file(file, options);
    TablesInMemory tables;
    for (const importing::PlainTable& table : imported.tables)
      tables[table.name + ".csv"] = std::make_shared<const std::string>(as_csv(table));
    require_round_trip(parse_scenario(imported.scenario, "s.toml", model_schemas(), {}, tables));
  });
  return 0;
}
