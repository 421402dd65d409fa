// Messages between ranks. Nothing blocks, so a rank that waits for one can still be stopped, and
// does not spin on a core that a kernel could use.
#pragma once

#include <memory>
#include <optional>

#include "parallel/bytes.hpp"
#include "parallel/cpu_allocation.hpp"

namespace fadeout {

struct Message {
  int rank;  ///< the other end
  int tag;
  Bytes bytes;
};

/// One thread at a time may use it. Messages from one rank arrive in order.
class Communicator {
 public:
  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual CpuAllocation allocation() const = 0;

  virtual void send(Message message) = 0;
  virtual void send_to_others(int tag, Bytes bytes) = 0;
  virtual std::optional<Message> receive() = 0;

  /// Whether a message is on its way in or out, and needs further calls of receive() to get there.
  [[nodiscard]] virtual bool is_busy() const = 0;

  /// Some rank is lost, so leaving must end the job instead of waiting for it.
  virtual void abandon() = 0;
};

/// The ranks that a launcher started with this one; null without a launcher, which saves MPI's slow
/// start. Throws InputError if there are other ranks that cannot be reached.
std::unique_ptr<Communicator> join_ranks();

}  // namespace fadeout
