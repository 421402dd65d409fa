#include "field/import/import.hpp"

#include "cli/commands.hpp"
#include "cli/table_options.hpp"
#include "cli/text_file.hpp"
#include "models/registry.hpp"
#include "scenario/load.hpp"
#include "study/examples.hpp"

namespace fadeout {
namespace {

std::optional<int> year_option(const Arguments& arguments, const char* name) {
  if (!arguments.has(name)) return std::nullopt;
  return static_cast<int>(
      arguments.number({name, "", "", Kind::whole, importing::a_year.min, importing::a_year.max}));
}

void write_imported(const importing::Imported& imported, const std::filesystem::path& scenario,
                    bool replaces) {
  const auto path_of = [&](const importing::PlainTable& table) {
    return scenario.parent_path() / (table.name + ".csv");
  };
  std::vector paths{scenario};
  std::ranges::transform(imported.tables, std::back_inserter(paths), path_of);
  for (const std::filesystem::path& path : paths) {
    if (!replaces && exists(path))
      reject({path.string()},
             "this file exists; choose another folder, or replace it with --force");
  }
  std::error_code error;
  create_directories(scenario.parent_path(), error);
  if (error)
    reject({scenario.parent_path().string()}, "cannot make this folder: {}", error.message());
  for (const importing::PlainTable& table : imported.tables) {
    write_text_file(path_of(table), [&](std::FILE* out) {
      const auto printer = Printer::make(Format::csv, out);
      printer->begin({table.name, {table.header.begin(), table.header.end()}});
      for (const std::vector<Cell>& row : table.rows) printer->row(row);
      printer->finish();
    });
  }
  write_text_file(scenario, [&](std::FILE* out) { put(imported.scenario, out); });
}

int import_country(const Arguments& arguments) {
  const std::optional<std::string> folder = arguments.text("output");
  if (!folder || folder->empty())
    throw InputError("say where to write the scenario, as in -o burkina");
  if (arguments.has("example") != arguments.operands().empty())
    throw InputError("give either the folder or the workbook of a site file, or --example");
  std::error_code ignored;
  if (!arguments.has("example") &&
      std::filesystem::equivalent(arguments.operands()[0], *folder, ignored))
    reject({*folder}, "this folder holds the site file; choose another for the scenario");
  const importing::ImportOptions options{
      arguments.has("calibrate"),
      static_cast<int>(arguments.number({"burn-in", "", "", Kind::whole, 0, 200, 0})),
      year_option(arguments, "first-year"),
      year_option(arguments, "last-year"),
      arguments.has("netz"),
      importing::parasites[arguments.choice("parasite",
                                            std::array<std::string, 2>{"falciparum", "vivax"}, 0)],
      year_option(arguments, "project-to")};
  Remarks remarks = remarks_for(arguments);
  importing::SiteFile file = arguments.has("example")
                                 ? importing::SiteFile(example_site_file(), remarks)
                                 : importing::SiteFile(arguments.operands()[0], remarks);
  const importing::Imported imported = import_site_file(file, options);
  std::ranges::copy(imported.surprises, std::back_inserter(remarks.warnings));
  tell_remarks(remarks);
  const std::filesystem::path scenario = std::filesystem::path(*folder) / "country.toml";
  write_imported(imported, scenario, arguments.has("force"));
  // This refuses what the scenario's own readers know to be wrong, such as an unknown product.
  parse_scenario(imported.scenario, scenario, model_schemas());
  tell(fmt::format("wrote {}: {}", scenario.string(), imported.summary));
  return success;
}

}  // namespace

Command import_command() {
  return {"import",
          "[SOURCE]",
          "Turn a malariaverse site file into a scenario and tables that you can edit.",
          "SOURCE is a folder of CSV files or a workbook, with the tables of a site file in the "
          "layout\n"
          "of 2022, 2025 or 2026. It writes FOLDER/country.toml.",
          "fadeout import BFA -o burkina --calibrate",
          {{"output,o", "FOLDER", "where to write the scenario and its tables"},
           {"calibrate", nullptr, "match the file's prevalences, instead of using its EIRs"},
           {"parasite", "NAME", "falciparum, the default, or vivax"},
           {"burn-in", "YEARS", "start so many years earlier"},
           {"first-year", "YEAR", "by default the first of the file's interventions"},
           {"last-year", "YEAR", "by default the last of the file's interventions"},
           {"project-to", "YEAR", "go on to this year, with the last years' rounds repeated"},
           {"netz", nullptr, "turn net use into distributions as the R package netz does"},
           {"example", nullptr, "import a small made-up country, instead of a SOURCE"},
           {"force", nullptr, "replace the files of an earlier import"},
           confirm_option},
          import_country};
}

}  // namespace fadeout
