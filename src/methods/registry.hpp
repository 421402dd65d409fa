// The kinds of job that a rank can be sent.
#pragma once

#include "parallel/job.hpp"

namespace fadeout {

std::unique_ptr<Job> read_job(std::string_view method, ByteReader& in);

}  // namespace fadeout
