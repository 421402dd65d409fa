// Messages between ranks. Nothing blocks, so a rank that waits for one can still be stopped, and
// does not spin on a core that a kernel could use.
#pragma once

#include <memory>
#include <optional>

#include "ensemble/bytes.hpp"
#include "ensemble/threads.hpp"

namespace fadeout {

struct Message {
  int rank;  ///< the other end
  int tag;
  Bytes bytes;
};

/// One thread at a time may use it. Messages from one rank arrive in order.
class Network {
 public:
  virtual ~Network() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual Seat seat() const = 0;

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
std::unique_ptr<Network> join_network();

}  // namespace fadeout
