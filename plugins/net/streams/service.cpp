#include "streams/service.hpp"

namespace mote::net {

TcpService::TcpService(Host host, Reach& reach, Stage& stage)
    : host_(host),
      reach_(reach),
      stage_(stage),
      table_{
          sizeof table_, this,
          [](void* self, const mote_tcp_request* request) { return static_cast<TcpService*>(self)->connect(*request); },
          [](void* self, mote_id id, const std::uint8_t* bytes, std::size_t count) {
            auto& connections = static_cast<TcpService*>(self)->connections_;
            return connections.contains(id) &&
                   connections.at(id).stream->send({reinterpret_cast<const char*>(bytes), count});
          },
          [](void* self, mote_id id) { static_cast<TcpService*>(self)->connections_.erase(id); }} {
  host.offer_service(MOTE_TCP_SERVICE, MOTE_TCP_VERSION, &table_);
}

mote_id TcpService::connect(const mote_tcp_request& request) {
  const std::string key = concat(request.host, ":", request.port);
  connections_.emplace(++last_id_, Connection{request}).first->second.stream =
      host_.is_sealed() || stage_.tcp.contains(key)
          ? connect_peer(host_, stage_.tcp[key])
          : connect_socket(host_, reach_, request.host, request.port, reach_.timeout, false);
  follow(last_id_);
  return last_id_;
}

void TcpService::follow(mote_id id) {
  const Connection& connection = connections_.at(id);
  const auto has_news = [was_open = connection.was_open](const Stream& stream) {
    return was_open ? !stream.input().empty() : stream.is_open();
  };
  connection.stream->await(has_news, std::nullopt, [this, id](const Stream& stream, bool /*holds*/) {
    if (stream.state() != StreamState::closed) report(id);
  });
}

/// The pack's function comes last, for it may close the connection.
void TcpService::report(mote_id id) {
  Connection& connection = connections_.at(id);
  const mote_tcp_request request = connection.request;
  const std::string bytes = connection.was_open ? connection.stream->take(std::string::npos) : "";
  if (bytes.empty() && !connection.stream->is_open() && connection.stream->input().empty()) {
    const std::string problem = connection.stream->problem();
    connections_.erase(id);
    return request.ended(request.user, problem.empty() ? "the far end has hung up" : problem.c_str());
  }
  const bool was_open = std::exchange(connection.was_open, true);
  follow(id);
  if (!was_open) return request.opened(request.user);
  request.received(request.user, reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
}

}  // namespace mote::net
