#include "simulation/output_spec.hpp"

namespace fadeout {

std::vector<Channel> OutputSpec::channels() const {
  std::vector<Channel> list{
      {"prevalence", "share of people found positive"},
      {"incidence", "new cases per person and day since the previous output day"}};
  if (covert) list.push_back({"covert", "expected number of covert infections", true});
  if (detailed) {
    list.insert(list.end(),
                {{"true_prevalence", "share of people positive, found or not"},
                 {"infectious", "share of people who infect mosquitoes"},
                 {"inoculation_rate", "daily chance that a negative person is infected"},
                 {"infant_conversion_rate", "daily chance that an infant first turns positive"}});
  }
  return list;
}

}  // namespace fadeout
