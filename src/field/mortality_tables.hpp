// Cohen's model as tables: for stated programmes, beyond eradication, and for a study's policies.
#pragma once

#include "field/mortality.hpp"
#include "results/stored_study.hpp"
#include "results/table.hpp"

namespace fadeout {

/// Compares chemotherapy, a multifaceted programme and eradication. A coefficient that is unset in
/// `given` takes each of `levels` in turn.
void write_programmes(TableWriter& out, const std::vector<AgeBand>& bands, const Success& given,
                      std::span<const double> levels);

void write_projection(TableWriter& out, const std::vector<AgeBand>& bands, int years, double decay);

/// Writes mortality under each point's policy, and returns any warnings. Both cuts come from the
/// point's runs, as in ImpactReader. A coefficient that is unset in `given` is 0.
[[nodiscard]] std::vector<std::string> write_policies(TableWriter& out,
                                                      const std::vector<AgeBand>& bands,
                                                      const Success& given,
                                                      const StoredStudy& study, double baseline);

}  // namespace fadeout
