// What a site file says of each site apart from its interventions.
#pragma once

#include "field/import/country.hpp"

namespace fadeout::importing {

/// Returns the day of the year, from 1, with the most rain.
int peak_of_rain(SiteFile& file, const Site& site);

/// These add a table each. That of the districts needs the interventions.
void add_districts(SiteFile& file, Country& country);
void add_death_rates(SiteFile& file, Country& country);
void add_people(SiteFile& file, Country& country);
void add_surveys(SiteFile& file, Country& country);

}  // namespace fadeout::importing
