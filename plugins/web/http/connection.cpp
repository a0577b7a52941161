#include "http/connection.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <sys/socket.h>

#include <array>

namespace mote::web {
namespace {

constexpr std::size_t piece_size = 64 << 10;
/// Closing a socket with unread input resets it, and could destroy the response before the client has read it.
constexpr Duration draining_time = std::chrono::seconds(2);

bool has_failed(ssize_t count) { return count < 0 && errno != EAGAIN && errno != EINTR; }

}  // namespace

Connection::Connection(const Surroundings& surroundings, Descriptor socket, std::string peer, const Handler& admit)
    : surroundings_(surroundings), socket_(std::move(socket)), peer_(std::move(peer)), admit_(admit) {
  expect_request();
  epoll_event event{interest_ = EPOLLIN, {.ptr = this}};
  if (::epoll_ctl(surroundings_.poller.get(), EPOLL_CTL_ADD, socket_.get(), &event) != 0) close();
}

void Connection::close() {
  if (is_closed()) return;
  state_ = State::closed;
  exchange_->deliver = nullptr;
  exchange_->sink = nullptr;
  exchange_->handler = nullptr;
  source_ = nullptr;
  if (feed_) feed_->wake = nullptr;
  ::epoll_ctl(surroundings_.poller.get(), EPOLL_CTL_DEL, socket_.get(), nullptr);
  socket_ = Descriptor();
}

void Connection::take_turn(std::uint32_t events) {
  if ((events & (EPOLLERR | EPOLLHUP)) != 0) close();
  if (!is_closed() && (events & EPOLLIN) != 0) receive();
  if (state_ == State::reading) {
    parse();
  } else if (state_ == State::writing) {
    send();
  }
  update_interest();
}

void Connection::expire() {
  const auto seconds = std::chrono::ceil<std::chrono::seconds>(surroundings_.idle_time).count();
  const Pending exchange = exchange_;
  if (awaits_handler()) return exchange->refuse(504, concat("there was no answer within ", seconds, " s"));
  if (state_ != State::reading || (input_.empty() && exchange->request.method.empty())) return close();
  exchange->refuse(408, concat("the request has stalled for ", seconds, " s"));
}

void Connection::update_interest() {
  if (is_closed()) return;
  // A socket is nearly always writable, which gives a request that has arrived already a turn of its own.
  const bool awaits_feed = feed_ && output_.empty() && feed_->next.empty() && !feed_->has_ended;
  const bool wants_turn =
      (state_ == State::writing && !awaits_feed) || (state_ == State::reading && has_unparsed_input_);
  const bool wants_input = !is_input_at_end_ && input_.size() <= largest_head;
  epoll_event event{(wants_turn ? EPOLLOUT : 0U) | (wants_input ? EPOLLIN : 0U), {.ptr = this}};
  if (std::exchange(interest_, std::uint32_t{event.events}) != event.events)
    ::epoll_ctl(surroundings_.poller.get(), EPOLL_CTL_MOD, socket_.get(), &event);
}

// Requests

void Connection::expect_request() {
  state_ = State::reading;
  exchange_ = std::make_shared<Exchange>();
  exchange_->request.peer = peer_;
  exchange_->takes_feeds = true;
  exchange_->deliver = [this](Response response) { begin_response(std::move(response)); };
  parser_.reset(*exchange_);
  has_unparsed_input_ = !input_.empty() || is_input_at_end_;
  renew_deadline();
}

void Connection::receive() {
  std::array<char, piece_size> buffer;
  const ssize_t count = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
  if (has_failed(count) || (count == 0 && state_ == State::draining)) return close();
  is_input_at_end_ = count == 0;
  if (count <= 0 || state_ == State::draining) return;
  input_.append(buffer.data(), count);
  // A head must be complete in time, whereas a body only has to keep coming.
  if (state_ == State::reading && parser_.has_head()) renew_deadline();
}

void Connection::parse() {
  has_unparsed_input_ = false;
  const Pending exchange = exchange_;
  exchange->attempt([&] {
    if (exchange->request.method.empty()) input_.erase(0, input_.find_first_not_of("\r\n"));
    while (!input_.empty() && exchange->is_open() && !parser_.is_complete()) {
      const bool had_head = parser_.has_head();
      const std::size_t used = parser_.take(input_);
      input_.erase(0, used);
      if (!had_head && parser_.has_head()) admit();
      if (used == 0) break;
    }
    if (!exchange->is_open()) return;
    if (!parser_.is_complete()) return is_input_at_end_ ? close() : void();
    state_ = State::handling;
    renew_deadline();
    exchange->sink = nullptr;
    std::exchange(exchange->handler, nullptr)(exchange);
  });
}

void Connection::admit() {
  const Pending exchange = exchange_;
  admit_(exchange);
  if (!exchange->is_open()) return;
  if (exchange->request.length > exchange->largest_body)
    throw Refusal(413, "this request's body has at most ", exchange->largest_body, " bytes");
  constexpr std::string_view go_on = "HTTP/1.1 100 Continue\r\n\r\n";
  if (!parser_.is_complete() && lower_case(exchange->request.header("expect")) == "100-continue")
    ::send(socket_.get(), go_on.data(), go_on.size(), MSG_NOSIGNAL);
}

// Responses

void Connection::begin_response(Response response) {
  const Request& request = exchange_->request;
  exchange_->sink = nullptr;
  exchange_->handler = nullptr;
  state_ = State::writing;
  if (response.framing != Response::Framing::usual) {
    keeps_alive_ = response.framing == Response::Framing::raw_kept_open;
    is_chunked_ = false;
    output_ = std::move(response.body);
    feed_ = std::move(response.feed);
  } else {
    is_chunked_ = response.needs_chunks();
    keeps_alive_ =
        request.keeps_alive && parser_.is_complete() && !response.is_endless() && !(is_chunked_ && request.is_http_1_0);
    is_chunked_ = is_chunked_ && !request.is_http_1_0;
    output_ = head_of(response, *exchange_, keeps_alive_);
    if (request.method != "HEAD") {
      output_ += response.body;
      source_ = std::move(response.source);
      feed_ = std::move(response.feed);
    }
  }
  if (feed_) {
    feed_->wake = [this] { update_interest(); };
    // What waits in the socket cannot be replaced, and would show a slow viewer ever older pictures.
    const int most_unsent = piece_size;
    ::setsockopt(socket_.get(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &most_unsent, sizeof most_unsent);
  }
  renew_deadline();
  send();
  update_interest();
}

void Connection::refill() {
  try {
    if (!source_(output_)) source_ = nullptr;
  } catch (const Failure& failure) {
    // The client learns of it by the missing end.
    surroundings_.host.log(MOTE_LOG_WARNING, concat("a download is cut off: ", failure.what()));
    return close();
  }
  if (is_chunked_) output_ = (output_.empty() ? "" : chunk_of(output_)) + (source_ ? "" : chunk_of(""));
  renew_deadline();
}

void Connection::take_from_feed() {
  output_ = std::exchange(feed_->next, {});
  if (!output_.empty()) renew_deadline();
  if (is_chunked_ && !output_.empty()) output_ = chunk_of(output_);
  if (!feed_->has_ended) return;
  if (is_chunked_ && !feed_->hangs_up) output_ += chunk_of("");
  keeps_alive_ = keeps_alive_ && !feed_->hangs_up;
  std::exchange(feed_, nullptr)->wake = nullptr;
}

void Connection::send() {
  if (output_.empty() && source_) refill();
  if (output_.empty() && feed_) take_from_feed();
  if (is_closed()) return;
  if (!output_.empty()) {
    const std::size_t wanted = std::min(output_.size() - sent_, 4 * piece_size);
    const ssize_t count = ::send(socket_.get(), output_.data() + sent_, wanted, MSG_NOSIGNAL);
    if (has_failed(count)) return close();
    if (count <= 0) return;
    if ((sent_ += count) < output_.size()) return renew_deadline();
    output_.clear();
    sent_ = 0;
  }
  if (!source_ && !feed_) end_response();
}

void Connection::end_response() {
  output_.shrink_to_fit();
  if (keeps_alive_) return expect_request();
  if (is_input_at_end_ || (parser_.is_complete() && input_.empty())) return close();
  state_ = State::draining;
  input_.clear();
  ::shutdown(socket_.get(), SHUT_WR);
  deadline_ = surroundings_.host.now() + draining_time;
}

}  // namespace mote::web
