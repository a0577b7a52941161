// The TCP server, the TCP clients and the TLS client.
#include <netinet/tcp.h>

#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::net {
namespace {

constexpr std::int32_t failed = -1;
constexpr std::int32_t no_network = -2;
constexpr std::int32_t not_connected = -2;
constexpr std::int32_t bad_arguments = -3;
constexpr std::size_t most_selections = 256;

enum class Encoding { byte, unsigned16, signed16, float32 };

/// Where a builtin finds its stream; or null.
using Finder = Stream* (*)(Call, Program&);

std::size_t selection(Call call, const Program& program) {
  const auto own = program.tcp.selections.find(call.caller());
  return own != program.tcp.selections.end() ? own->second : program.tcp.selected;
}

Program::Tcp::Client& client_of(Call call, Program& program) {
  return program.tcp.clients.at(selection(call, program));
}

/// Client 0 stands for the server's while it has no connection of its own.
bool uses_server(Call call, Program& program) {
  const Stream* own = client_of(call, program).stream.get();
  return program.tcp.server && selection(call, program) == 0 &&
         (own == nullptr || (!own->is_open() && own->input().empty()));
}

Stream* tcp_stream(Call call, Program& program) {
  return uses_server(call, program) ? program.tcp.server->client.get() : client_of(call, program).stream.get();
}

Stream* tls_stream(Call /*call*/, Program& program) { return program.tcp.tls.get(); }

/// Gives the builtin the result of `finish` when the stream's wait is over.
template <class Finish>
std::int32_t await(Call call, Program& program, Stream& stream, const Stream::Condition& condition,
                   std::optional<Duration> limit, Finish finish) {
  auto& selections = program.tcp.selections;
  selections[call.caller()] = selection(call, program);
  if (selections.size() > most_selections) selections.erase(std::next(selections.begin(), most_selections / 2));
  stream.await(condition, limit, [suspension = program.suspend(call), finish](Stream& awaited, bool holds) {
    suspension.resume([&](Call resumed) { return finish(resumed, awaited, holds); });
  });
  return 0;
}

// Opening and closing

std::int32_t connect(Call call, Program& program, std::unique_ptr<Stream>& stream, std::string_view given,
                     std::int32_t port, bool has_tls) {
  stream.reset();
  if (program.is_offline()) return has_tls ? failed : no_network;
  return attempt(call, failed, [&] {
    const std::string host(given);
    const int checked = checked_port(port);
    program.net.reach.check(host);
    stream = program.connect(host, checked, has_tls);
    const auto has_tried = [](const Stream& tried) { return tried.state() != StreamState::connecting; };
    return await(call, program, *stream, has_tried, std::nullopt,
                 [](Call resumed, const Stream& tried, bool /*holds*/) {
                   if (!tried.problem().empty()) resumed.warn(tried.problem());
                   return tried.is_open() || tried.state() == StreamState::peer_closed ? 0 : failed;
                 });
  });
}

std::int32_t connect_tcp(Call call, Program& program, std::string_view host, std::int32_t port) {
  Program::Tcp::Client& client = client_of(call, program);
  client.last_end = StreamState::failed;
  return connect(call, program, client.stream, host, port, false);
}

std::int32_t connect_tls(Call call, Program& program, std::string_view host, std::int32_t port) {
  return connect(call, program, program.tcp.tls, host, port, true);
}

void disconnect(Call call, Program& program) {
  Program::Tcp::Client& client = client_of(call, program);
  if (client.stream) client.last_end = StreamState::closed;
  if (!client.stream && uses_server(call, program)) program.tcp.server->client.reset();
  client.stream.reset();
}

void stop_tls(Program& program) { program.tcp.tls.reset(); }

std::int32_t serve(Call call, Program& program, std::int32_t port) {
  if (program.is_offline()) return no_network;
  if (program.tcp.server && program.tcp.server->port == port) return 0;
  Net& net = program.net;
  return attempt(call, failed, [&] { return program.tcp.server.emplace(net.host, net.reach, net.stage, port), 0; });
}

void stop_serving(Program& program) { program.tcp.server.reset(); }

void select(Call call, Program& program, std::int32_t number) {
  if (number < 0 || number >= std::ssize(program.tcp.clients))
    return call.warn(concat("the TCP clients are 0 to ", program.tcp.clients.size() - 1, ", and there is no ", number));
  program.tcp.selected = number;
  if (program.tcp.selections.contains(call.caller())) program.tcp.selections[call.caller()] = number;
}

// Asking

template <Finder Find>
std::int32_t available(Call call, Program& program) {
  if (Find == tcp_stream && uses_server(call, program)) program.tcp.server->accept();
  Stream* stream = Find(call, program);
  if (stream != nullptr && stream->input().empty()) stream->refresh();
  Program::note_polling(call);
  return stream != nullptr ? static_cast<std::int32_t>(stream->input().size()) : 0;
}

/// As on the firmware, it counts as open until all that has come is read.
template <Finder Find>
bool is_connected(Call call, Program& program) {
  return available<Find>(call, program) > 0 || (Find(call, program) != nullptr && Find(call, program)->is_open());
}

std::int32_t reason(Call call, Program& program) {
  const Program::Tcp::Client& client = client_of(call, program);
  if (client.stream) client.stream->refresh();
  return static_cast<std::int32_t>(client.stream ? client.stream->state() : client.last_end);
}

// Reading

std::string take(Call call, Program& program, std::size_t most) {
  Stream* stream = tcp_stream(call, program);
  if (stream != nullptr && stream->input().empty()) stream->refresh();
  if (stream != nullptr && !stream->input().empty()) return stream->take(most);
  Program::note_polling(call);
  return "";
}

std::int32_t read_text(Call call, Program& program, TextBuffer target) {
  return target.assign(take(call, program, std::max<std::size_t>(target.size(), 1) - 1));
}

std::int32_t read_bytes(Call call, Program& program, MutableBytes target) {
  return static_cast<std::int32_t>(target.write_bytes(take(call, program, target.size())));
}

bool has_input(const Stream& stream) { return !stream.input().empty(); }
bool has_line(const Stream& stream) { return stream.is_full() || stream.input().find('\n') != std::string::npos; }

/// At once if it can; and else when the condition holds, or after net.timeout.
std::int32_t read_tls(Call call, Program& program, bool (*condition)(const Stream&),
                      std::int32_t (*finish)(Call, Stream&)) {
  Stream& stream = *program.tcp.tls;
  if (condition(stream) || !stream.is_open()) return finish(call, stream);
  return await(call, program, stream, condition, program.net.reach.timeout,
               [finish](Call resumed, Stream& awaited, bool /*holds*/) { return finish(resumed, awaited); });
}

std::int32_t read_tls_line(Call call, Program& program, TextBuffer target) {
  if (!program.tcp.tls) return target.assign("") + failed;
  return read_tls(call, program, has_line, [](Call resumed, Stream& stream) {
    // The last line needs no end.
    if (!has_input(stream) || (stream.is_open() && !has_line(stream)))
      return array_argument(resumed, 0).assign("") + failed;
    std::string line = stream.take(std::min(stream.input().find('\n'), stream.input().size()) + 1);
    line.erase(line.find_last_not_of("\r\n") + 1);
    return array_argument(resumed, 0).assign(line);
  });
}

std::int32_t read_tls_bytes(Call call, Program& program, MutableBytes /*target*/, std::int32_t /*most*/) {
  if (!program.tcp.tls) return 0;
  return read_tls(call, program, has_input, [](Call resumed, Stream& stream) {
    const MutableArray target = array_argument(resumed, 0);
    const std::size_t count = target.write_bytes(stream.take(target.clamp(resumed.raw()->arguments[1].as.i)));
    if (count < target.size()) target.set_cell(count, 0);
    return static_cast<std::int32_t>(count);
  });
}

// Writing

/// The caller waits for a peer that is slow, so nothing piles up.
template <Finder Find>
std::int32_t write(Call call, Program& program, std::string_view bytes) {
  Stream* stream = Find(call, program);
  const auto count = static_cast<std::int32_t>(bytes.size());
  if (stream == nullptr || !stream->send(bytes)) return failed;
  if (!stream->is_sending()) return count;
  return await(
      call, program, *stream, [](const Stream& sending) { return !sending.is_sending(); }, std::nullopt,
      [count](Call resumed, const Stream& sent, bool holds) {
        if (!sent.problem().empty()) resumed.warn("the connection has ended: " + sent.problem());
        return holds && sent.problem().empty() ? count : failed;
      });
}

void write_text(Call call, Program& program, std::string_view text) { write<tcp_stream>(call, program, text); }

void write_array(Call call, Program& program, Cells array, std::int32_t count, std::optional<std::int32_t> type) {
  const auto encoding = static_cast<Encoding>(type.value_or(0));
  if (encoding < Encoding::byte || encoding > Encoding::float32)
    return call.warn(concat("tcpWriteArray has the types 0 to 3, and no ", *type));
  const int size = encoding == Encoding::float32 ? 4 : (encoding == Encoding::byte ? 1 : 2);
  std::string bytes;
  for (std::size_t index = 0; index < array.clamp(count); ++index) {
    const mote_value element = array.element(index);
    const std::int32_t bits =
        encoding == Encoding::float32 ? std::bit_cast<std::int32_t>(to_float(element)) : to_int(element);
    for (int rank = size; rank-- > 0;) bytes += static_cast<char>(bits >> (8 * rank));
  }
  write<tcp_stream>(call, program, bytes);
}

std::int32_t transact(Call call, Program& program, Bytes request, std::int32_t length, MutableBytes response,
                      std::int32_t most, std::int32_t milliseconds) {
  if (length <= 0 || !request.holds(length) || most <= 0 || milliseconds < 0) return bad_arguments;
  Stream* stream = tcp_stream(call, program);
  if (stream == nullptr) return not_connected;
  // An answer that came too late for the last request must not pass for this one's.
  stream->refresh();
  stream->take(std::string::npos);
  if (!stream->is_open() || !stream->send(request.bytes(length))) return not_connected;
  const auto finish = [room = response.clamp(most)](Call resumed, Stream& awaited, bool holds) {
    if (holds) return static_cast<std::int32_t>(array_argument(resumed, 2).write_bytes(awaited.take(room)));
    return awaited.is_open() ? failed : not_connected;
  };
  return await(call, program, *stream, has_input, std::chrono::milliseconds(milliseconds), finish);
}

// Tuning

bool keep_alive(Call call, Program& program, std::int32_t idle, std::int32_t interval, std::int32_t count) {
  Stream* stream = tcp_stream(call, program);
  return stream != nullptr && stream->set_option(IPPROTO_TCP, TCP_KEEPIDLE, idle) &&
         stream->set_option(IPPROTO_TCP, TCP_KEEPINTVL, interval) &&
         stream->set_option(IPPROTO_TCP, TCP_KEEPCNT, count) && stream->set_option(SOL_SOCKET, SO_KEEPALIVE, 1);
}

void set_no_delay(Call call, Program& program, std::int32_t is_on) {
  if (Stream* stream = tcp_stream(call, program)) stream->set_option(IPPROTO_TCP, TCP_NODELAY, is_on != 0 ? 1 : 0);
}

void set_connect_limit(Program& program, std::int32_t milliseconds) {
  program.connect_limit = milliseconds > 0 ? std::chrono::milliseconds(milliseconds) : usual_connect_limit;
}

constexpr auto builtins = std::array{
    function<serve>("tcpServer", "port",
                    "Listen, for one client at a time, which client 0 then stands for. Gives 0, or -1."),
    function<stop_serving>("tcpClose", "", "End the server and its client."),
    function<select>("tcpSelect", "slot", "Have the calls below work on client 0 to 7."),
    function<connect_tcp>("tcpConnect", "host, port", "Connect it. Gives 0, or -1."),
    function<set_connect_limit>("tcpConnectTimeout", "ms",
                                "How long connecting may take, for HTTP too; 0 for the usual 2 s."),
    function<is_connected<tcp_stream>>("tcpConnected", "", "1 while it is open, or has bytes to read."),
    function<disconnect>("tcpDisconnect", "", "Close it."),
    function<reason>(
        "tcpDisconnectReason", "",
        "0 never connected, 1 open, 2 closed by the peer, 3 timed out, 4 failed, 5 closed by the program."),
    function<available<tcp_stream>>(
        "tcpAvailable", "", "How many bytes can be read. It takes the server's next client if the last has gone."),
    function<read_text>("tcpRead", "buf", "Read what has come as a text. Gives its length."),
    function<read_bytes>("tcpReadArray", "arr", "Read what has come, a byte into each element. Gives their number."),
    function<write_text>("tcpWrite", "str", "Send a text."),
    function<write_array>("tcpWriteArray", "arr, count, type",
                          "Send elements as bytes (0), 16 bits (1 and 2) or floats (3), the high byte first."),
    function<transact>(
        "tcpTransact", "req, req_len, resp, resp_max, timeout_ms",
        "Drop what has come, send, and wait for an answer. Gives its bytes; -1 after the time, -2 without a "
        "connection, or -3 for wrong arguments."),
    function<keep_alive>("tcpKeepalive", "idle_sec, intvl_sec, count",
                         "Probe the connection when it is idle. 1 on success."),
    function<set_no_delay>("tcpNoDelay", "on", "With 0, let small writes be gathered."),
    function<connect_tls>("tlsConnect", "host, port", "Open the program's one TLS connection. Gives 0, or -1."),
    function<write<tls_stream>>("tlsWrite", "text", "Send a text on it. Gives its length, or -1."),
    function<read_tls_line>("tlsReadLine", "buf",
                            "Wait up to net.timeout for a line, and read it without its end. Gives its length, or -1."),
    function<read_tls_bytes>("tlsRead", "buf, max", "Wait likewise for bytes, and read them. Gives their number."),
    function<available<tls_stream>>("tlsAvailable", "", "How many bytes can be read from it."),
    function<is_connected<tls_stream>>("tlsConnected", "", "1 while it is open, or has bytes to read."),
    function<stop_tls>("tlsStop", "", "Close it."),
};

}  // namespace

BuiltinTable tcp_builtins() { return builtins; }

}  // namespace mote::net
