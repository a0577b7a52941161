// Sends a meter's requests in turn, and what programs give it.
#pragma once

#include <deque>

#include "driver/line.hpp"
#include "reading/reader.hpp"

namespace mote::sml {

class Poller {
 public:
  /// All three must outlive it.
  Poller(Host host, const MeterLine& meter, Reader& reader, Line& line);

  /// At once; but after the reply that a request of the list is waiting for. False if it is dropped.
  bool send(const Request& request);
  /// In place of the list's next.
  bool replace_next(const Request& request);
  /// After input, which may have been the reply.
  void note_input();
  /// The line has opened anew.
  void restart();

  [[nodiscard]] std::uint64_t timeouts() const { return timeouts_; }

 private:
  struct Order {
    Request request;
    std::optional<int> number;
  };

  [[nodiscard]] bool is_periodic() const;
  [[nodiscard]] Order order_for(const Request& request) const;
  Order next_order();
  void advance();
  bool transmit(Order order);
  void schedule();

  Host host_;
  const MeterLine& meter_;
  Reader& reader_;
  Line& line_;
  Duration reply_time_;
  std::size_t next_ = 0;
  Duration due_;
  std::deque<Request> queue_;
  std::optional<Request> replacement_;
  std::optional<Order> awaited_;
  std::uint64_t timeouts_ = 0;
  int timeouts_in_a_row_ = 0;
  Timer timer_;
};

}  // namespace mote::sml
