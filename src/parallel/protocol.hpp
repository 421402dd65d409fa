// What rank 0 and the other ranks say to each other.
//
//     rank 0                         another rank
//     job (empty: no work) ->
//                                 <- hello, with its threads
//     task ->                     <- records     as many at a time as it has threads, and a few
//                                 <- pulse       when it has had nothing else to say for a while
//                                 <- stopping    after a signal or an error, at any time
//     end ->
//                                 <- bye         after its last records
//
// The number of a task follows its input or its records, which can then be used where they lie.
#pragma once

#include <chrono>

#include "parallel/communicator.hpp"

namespace fadeout::protocol {

enum Tag : std::uint8_t { job, task, end, hello, records, pulse, stopping, bye };

struct Hello {
  int threads;
  int cores;
};

inline constexpr double seconds_between_pulses = 2;

/// Removes the number of the task from the end of a message, and returns it.
inline std::uint64_t take_number(Bytes& bytes) {
  ByteReader::expect(bytes.size() >= sizeof(std::uint64_t));
  const auto number = ByteReader(std::span(bytes).last(sizeof(std::uint64_t))).get<std::uint64_t>();
  bytes.erase(bytes.end() - sizeof number, bytes.end());
  return number;
}

/// Returns how long to sleep between polls. Ranks hold a task in reserve, so a long sleep is
/// harmless unless a message is under way.
inline std::chrono::microseconds pause_for(const Communicator& communicator) {
  return std::chrono::microseconds(communicator.is_busy() ? 100 : 2000);
}

}  // namespace fadeout::protocol
