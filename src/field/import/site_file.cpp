#include "field/import/site_file.hpp"

#include <algorithm>
#include <set>

#include "scenario/names.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/workbook/sheet.hpp"
#include "scenario/text.hpp"

namespace fadeout::importing {
namespace {

/// Returns the name that a table is known by, whatever lists it is in.
std::string short_name(std::string_view label) {
  std::vector<std::string> words = words_of(label);
  if (words.size() > 1 &&
      (words[0] == "interventions" || words[0] == "vectors" || words[0] == words[1]))
    words.erase(words.begin());
  if (words.size() > 1 && words.back() == "implementation") words.pop_back();
  std::string name;
  for (const std::string& word : words) name += (name.empty() ? "" : "_") + word;
  if (name == "seasonality_parameters") return "seasonality";
  return name == "vector_species" ? "vectors" : name;
}

std::vector<std::string> pieces_of(std::string text) {
  std::vector<std::string> pieces;
  for (std::size_t end = 0; end != std::string::npos; text.erase(0, end + 1)) {
    end = text.find(';');
    pieces.emplace_back(trimmed(std::string_view(text).substr(0, end)));
  }
  return pieces;
}

}  // namespace

SourceTable::SourceTable(InputTable table, std::span<const Site> sites) : table_(std::move(table)) {
  std::vector<std::size_t> columns;
  for (const Site& first : sites.first(std::min<std::size_t>(sites.size(), 1))) {
    for (const auto& [key, value] : first.keys) {
      const std::optional<std::size_t> column = table_.find(key);
      if (!column) continue;
      keys_.push_back(key);
      columns.push_back(table_.use(*column));
    }
  }
  std::vector<std::string> values(columns.size());
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    for (std::size_t i = 0; i < columns.size(); ++i) values[i] = table_.cell(row, columns[i]);
    rows_[values].push_back(row);
  }
}

std::span<const std::size_t> SourceTable::any_rows_of(const Site& site) const {
  std::vector<std::string> values;
  values.reserve(keys_.size());
  for (const std::string& key : keys_) values.push_back(site.keys.at(key));
  const auto found = rows_.find(values);
  return found == rows_.end() ? std::span<const std::size_t>() : found->second;
}

std::span<const std::size_t> SourceTable::rows_of(const Site& site) const {
  const std::span<const std::size_t> rows = any_rows_of(site);
  if (rows.empty()) {
    reject({table_.where().source}, "no row is for the site '{}'; check the spelling of its {}",
           site.name, listed(keys_, "and"));
  }
  return rows;
}

double SourceTable::optional_number(std::size_t row, const std::string& column,
                                    const Parameter& range) {
  auto found = numbers_.find(column);
  if (found == numbers_.end()) {
    if (!has(column))
      reject(table_.where(), "there is no column '{}', which this layout of a site file has",
             column);
    found = numbers_.emplace(column, optional_numbers(table_, table_.require(column))).first;
  }
  const double value = range.without_rounding_error(found->second[row], 1e-9);
  if (const auto why = range.objection(value); why && is_set(value))
    reject(where(row), "{} = {}: {}", column, number_text(value), *why);
  return value;
}

double SourceTable::number(std::size_t row, const std::string& column, const Parameter& range) {
  const double value = optional_number(row, column, range);
  if (!is_set(value)) reject(where(row), "column '{}' has no value", column);
  return value;
}

std::string SourceTable::text(std::size_t row, const std::string& column) {
  if (!has(column))
    reject(table_.where(), "there is no column '{}', which this layout of a site file has", column);
  return std::string(table_.cell(row, table_.require(column)));
}

SiteFile::SiteFile(const std::filesystem::path& source, Remarks& remarks)
    : source_(source.string()), remarks_(remarks) {
  std::error_code ignored;
  if (is_directory(source, ignored)) {
    std::set<std::filesystem::path> files;
    for (const auto& entry : std::filesystem::directory_iterator(source))
      files.insert(entry.path());
    for (const std::filesystem::path& file : files) {
      if (lower_case(file.extension().string()) == ".csv") {
        add({file.stem().string(), file});
      } else {
        others_.push_back(file.filename().string());
      }
    }
  } else if (const std::string bytes = read_bytes(source); is_workbook(bytes)) {
    for (const std::string& sheet : sheet_names(bytes, source_))
      add({sheet, source, {.sheet = sheet}});
  } else {
    reject({source_},
           "expected a folder of CSV files or an .xlsx workbook, with the tables of a site file; "
           "for an .rds or .rda file, use fadeout_import() in R");
  }
  read_sites();
}

SiteFile::SiteFile(const std::map<std::string, std::string>& texts, Remarks& remarks)
    : source_("the example"), remarks_(remarks) {
  for (const auto& [name, text] : texts)
    add({name, name + ".csv", {.text = std::make_shared<const std::string>(text)}});
  read_sites();
}

void SiteFile::add(Entry entry) {
  const std::string label = entry.label;
  const auto [first, is_new] = entries_.emplace(short_name(label), std::move(entry));
  if (!is_new)
    reject({source_}, "'{}' and '{}' are two names for one table; keep one", first->second.label,
           label);
}

void SiteFile::read_sites() {
  InputTable& all = table("sites").table();
  std::vector<std::size_t> named;
  for (std::size_t column = 0; column < all.header().size(); ++column) {
    const std::string key = plain_name(all.header()[column]);
    // R may write the numbers of the rows first.
    if (key.empty() || key == "x") continue;
    all.use(column);
    if (key != "country" && key != "iso3c" && key != "continent") named.push_back(column);
  }
  if (named.empty()) named = {all.require(std::vector<std::string>{"country", "iso3c"})};
  std::map<std::string, std::size_t> lines;
  for (std::size_t row = 0; row < all.rows(); ++row) {
    Site& site = sites_.emplace_back();
    for (const std::size_t column : named) {
      if (!is_missing(all.cell(row, column)))
        site.name += (site.name.empty() ? "" : " ") + std::string(all.cell(row, column));
    }
    for (std::size_t column = 0; column < all.header().size(); ++column) {
      if (all.is_used(column)) site.keys[all.header()[column]] = all.cell(row, column);
    }
    if (const auto [first, is_new] = lines.emplace(plain_name(site.name), all.where(row).line);
        !is_new)
      reject(all.where(row), "the site '{}' is on line {} too; keep one", site.name, first->second);
  }
}

SourceTable& SiteFile::table(const std::string& name) {
  const auto found = entries_.find(name);
  if (found == entries_.end()) {
    std::vector<std::string> labels;
    labels.reserve(entries_.size());
    for (const auto& [key, entry] : entries_) labels.push_back(entry.label);
    reject(
        {source_},
        "this is no site file in the layout of 2022, 2025 or 2026, since it has no table '{}'; {}",
        name, labels.empty() ? "it has no CSV files" : "it has " + listed(labels, "and"));
  }
  Entry& entry = found->second;
  if (!entry.table) {
    const std::vector<std::string> usual{"iso3c",
                                         "country",
                                         "name_1",
                                         "year",
                                         "value",
                                         "x",
                                         words_of(name).back(),
                                         name.substr(name.find('_') + 1)};
    entry.table = std::make_unique<SourceTable>(
        InputTable(entry.path, usual, entry.choices, remarks_), sites_);
  }
  return *entry.table;
}

std::vector<std::string> SiteFile::beside(const std::string& intervention, const std::string& name,
                                          std::size_t row) {
  const std::string own = intervention + '_' + name;
  if (!has(own)) {
    if (table(intervention).has(name)) return pieces_of(table(intervention).text(row, name));
    reject({source_},
           "the `{}` of '{}' is missing; give it as a column of that table, or as a table '{}'",
           name, intervention, own);
  }
  InputTable& values = table(own).table();
  const std::size_t column = values.use(values.header().size() - 1);
  std::vector<std::string> all;
  for (std::size_t one = 0; one < values.rows(); ++one)
    std::ranges::copy(pieces_of(std::string(values.cell(one, column))), std::back_inserter(all));
  return all;
}

std::vector<std::string> SiteFile::report() {
  std::vector<std::string> unused;
  for (auto& [name, entry] : entries_) {
    if (entry.table) {
      entry.table->table().report();
    } else {
      unused.push_back(entry.label);
    }
  }
  unused.insert(unused.end(), others_.begin(), others_.end());
  return unused;
}

}  // namespace fadeout::importing
