// Up to results revision 3, a journal or a shard had one record for each block, named by the
// positions of its points. This turns such a record into those that are named by their content.
#pragma once

#include "methods/ensemble/holdings.hpp"
#include "parallel/scheduler.hpp"

namespace fadeout {

/// Adds the records of a block to the holdings and the journal, unless they are there.
void convert_released_block(const Experiment& experiment, const Stored& block, Scheduler& scheduler,
                            Holdings& holdings);

}  // namespace fadeout
