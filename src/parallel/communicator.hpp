// Messages between ranks. Nothing blocks, so a rank that waits for one can still be stopped, and
// does not spin on a core that a kernel could use.
#pragma once

#include <memory>
#include <optional>

#include "parallel/bytes.hpp"
#include "parallel/cpu_allocation.hpp"

namespace fadeout {

struct Message {
  int rank;  ///< the receiver when sending, and the sender when receiving
  int tag;
  Bytes bytes;
};

/// Sends and receives messages, for one thread at a time. Messages from one rank arrive in order.
class Communicator {
 public:
  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual CpuAllocation allocation() const = 0;

  virtual void send(Message message) = 0;
  virtual void send_to_others(int tag, Bytes bytes) = 0;
  virtual std::optional<Message> receive() = 0;

  /// Returns whether a message is on its way in or out, and needs further calls of receive() to get
  /// there.
  [[nodiscard]] virtual bool is_busy() const = 0;

  /// Records that a rank has stopped answering, so that the destructor aborts the whole MPI job
  /// instead of waiting for that rank.
  virtual void abandon() = 0;
};

/// Connects to the ranks that a launcher such as mpirun started with this one. Without a launcher
/// it returns null, which avoids MPI's slow start. Throws InputError if there are other ranks that
/// cannot be reached.
std::unique_ptr<Communicator> join_ranks();

}  // namespace fadeout
