// Turns a malariaverse site file into a plain scenario and its tables.
#pragma once

#include "field/import/country.hpp"

namespace fadeout::importing {

struct Imported {
  std::string scenario;  ///< It names each table as NAME.csv.
  std::vector<PlainTable> tables;
  std::string summary;
  std::vector<std::string> surprises;
};

Imported import_site_file(SiteFile& file, const ImportOptions& options);

}  // namespace fadeout::importing
