// Streams on TCP sockets, with or without TLS.
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <array>

#include "streams/stream.hpp"

namespace mote::net {
namespace {

/// In virtual time, how long the clock waits for an answer to what was sent.
constexpr Duration time_for_an_answer = std::chrono::seconds(1);

using BioMethod = std::unique_ptr<BIO_METHOD, void (*)(BIO_METHOD*)>;

/// For a BIO whose data is a Descriptor. OpenSSL's own for sockets raises SIGPIPE, which ends a program that embeds
/// the runtime.
BioMethod sending_without_signals() {
  BioMethod method(::BIO_meth_new(BIO_TYPE_SOURCE_SINK, "send"), ::BIO_meth_free);
  if (!method) return method;
  ::BIO_meth_set_write(method.get(), [](BIO* bio, const char* bytes, int count) {
    const ssize_t sent = ::send(static_cast<Descriptor*>(::BIO_get_data(bio))->get(), bytes, count, MSG_NOSIGNAL);
    BIO_clear_retry_flags(bio);
    if (sent < 0 && errno == EAGAIN) BIO_set_retry_write(bio);
    return static_cast<int>(sent);
  });
  ::BIO_meth_set_ctrl(method.get(), [](BIO*, int command, long, void*) { return command == BIO_CTRL_FLUSH ? 1L : 0L; });
  return method;
}

/// Why OpenSSL has failed. This empties its queue of errors.
std::string take_tls_error() {
  const unsigned long error = ::ERR_get_error();
  ::ERR_clear_error();
  if (ERR_SYSTEM_ERROR(error))
    return concat("cannot read the trusted certificates: ", error_text(ERR_GET_REASON(error)));
  const char* reason = ::ERR_reason_error_string(error);
  return reason != nullptr ? reason : "it has hung up";
}

class SocketStream final : public Stream {
 public:
  SocketStream(Host runtime, Reach& reach) : Stream(runtime), reach_(reach) {}
  SocketStream(const SocketStream&) = delete;
  SocketStream& operator=(const SocketStream&) = delete;
  ~SocketStream() override {
    if (tls_ && is_open()) ::SSL_shutdown(tls_.get());
    // Unread input would make it a reset, with which the peer can lose the last bytes.
    std::array<char, 16 << 10> unread;
    for (int round = 0; round < 64 && socket_.is_open() && ::read(socket_.get(), unread.data(), unread.size()) > 0;)
      ++round;
    watch_.stop();
    ::ERR_clear_error();
  }

  void connect(const std::string& name, int port, Duration limit, bool has_tls) {
    name_ = name;
    has_tls_ = has_tls;
    reach_.find(name, port, [this, limit, life = std::weak_ptr(life_)](const Found& found) {
      if (life.expired()) return;
      addresses_.assign(found.addresses.begin(), found.addresses.end());
      time_for_each_ = limit / std::max<std::size_t>(addresses_.size(), 1);
      addresses_.empty() ? set_state(StreamState::failed, found.problem) : try_next(0);
    });
  }

  void adopt(Descriptor socket) {
    socket_ = std::move(socket);
    open();
  }

  void refresh() override {
    if (is_open()) transfer();
  }

  bool send(std::string_view bytes) override {
    if (!socket_.is_open() || state() == StreamState::connecting) return false;
    output_ += bytes;
    if (host.is_virtual_time()) answer_.start(host.now() + time_for_an_answer, {}, MOTE_REAL_TIME);
    transfer();
    return socket_.is_open();
  }

  [[nodiscard]] bool is_sending() const override { return !output_.empty(); }

  bool set_option(int level, int option, int value) override {
    return ::setsockopt(socket_.get(), level, option, &value, sizeof value) == 0;
  }

 private:
  void try_next(int last_error) {
    watch(0);
    while (!addresses_.empty()) {
      const Address address = addresses_.front();
      addresses_.pop_front();
      socket_ = Descriptor(::socket(address.family(), SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
      if (::connect(socket_.get(), address.get(), address.size()) == 0 || errno == EINPROGRESS) {
        limit_.start(host.now() + time_for_each_, {}, MOTE_REAL_TIME);
        return watch(MOTE_WRITABLE);
      }
      last_error = errno;
    }
    lose(last_error, concat("cannot connect to ", name_, ": ", error_text(last_error)));
  }

  void finish_connecting() {
    int error = 0;
    socklen_t size = sizeof error;
    ::getsockopt(socket_.get(), SOL_SOCKET, SO_ERROR, &error, &size);
    if (error != 0) return try_next(error);
    if (!has_tls_) return open();
    limit_.start(host.now() + reach_.timeout, {}, MOTE_REAL_TIME);
    start_tls() ? shake_hands() : lose_tls();
  }

  bool start_tls() {
    const std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> context(::SSL_CTX_new(::TLS_client_method()), ::SSL_CTX_free);
    const char* own = reach_.own_certificates ? reach_.own_certificates->c_str() : nullptr;
    if (!context || ::SSL_CTX_load_verify_locations(context.get(), own, Reach::system_certificates) != 1) return false;
    tls_.reset(::SSL_new(context.get()));
    SSL* tls = tls_.get();
    sending_ = sending_without_signals();
    BIO* output = tls != nullptr && sending_ ? ::BIO_new(sending_.get()) : nullptr;
    if (output == nullptr) return false;
    ::BIO_set_data(output, &socket_);
    ::SSL_set0_wbio(tls, output);
    ::SSL_set_verify(tls, reach_.verifies(name_) ? SSL_VERIFY_PEER : SSL_VERIFY_NONE, nullptr);
    ::SSL_set_options(tls, SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_set_mode(tls, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    const auto address = Address::parse(name_);
    if (!address) SSL_set_tlsext_host_name(tls, name_.c_str());
    return ::SSL_set1_host(tls, (address ? address->text() : name_).c_str()) == 1 &&
           ::SSL_set_rfd(tls, socket_.get()) == 1;
  }

  void shake_hands() {
    ::ERR_clear_error();
    const int result = ::SSL_connect(tls_.get());
    if (result == 1) return open();
    const int error = ::SSL_get_error(tls_.get(), result);
    if (error != SSL_ERROR_WANT_READ && error != SSL_ERROR_WANT_WRITE) return lose_tls();
    watch(error == SSL_ERROR_WANT_READ ? MOTE_READABLE : MOTE_WRITABLE);
  }

  void lose_tls() {
    const long verdict = tls_ && reach_.verifies(name_) ? ::SSL_get_verify_result(tls_.get()) : X509_V_OK;
    const std::string reason = take_tls_error();
    lose(EPROTO,
         concat("TLS with ", name_, " has failed: ",
                verdict != X509_V_OK ? concat(::X509_verify_cert_error_string(verdict), Reach::trust_advice) : reason));
  }

  void open() {
    limit_.stop();
    set_option(IPPROTO_TCP, TCP_NODELAY, 1);
    set_state(StreamState::open);
    transfer();
  }

  void lose(int error, const std::string& problem) {
    watch(0);
    limit_.stop();
    answer_.stop();
    socket_ = Descriptor();
    output_.clear();
    const bool is_reset = state() != StreamState::connecting && (error == ECONNRESET || error == EPIPE);
    set_state(is_reset ? StreamState::peer_closed : (error == ETIMEDOUT ? StreamState::timed_out : StreamState::failed),
              problem);
  }

  /// As read and write do, also through TLS.
  ssize_t move(bool reads, char* bytes, std::size_t count) {
    if (!tls_) return reads ? ::read(socket_.get(), bytes, count) : ::send(socket_.get(), bytes, count, MSG_NOSIGNAL);
    ::ERR_clear_error();
    const int size = static_cast<int>(std::min<std::size_t>(count, INT32_MAX));
    const int result = reads ? ::SSL_read(tls_.get(), bytes, size) : ::SSL_write(tls_.get(), bytes, size);
    if (result > 0) return result;
    const int cause = errno;
    const int error = ::SSL_get_error(tls_.get(), result);
    if (error == SSL_ERROR_ZERO_RETURN && reads) return 0;
    switch (error) {
      case SSL_ERROR_ZERO_RETURN: errno = EPIPE; break;
      case SSL_ERROR_WANT_READ:
      case SSL_ERROR_WANT_WRITE: errno = EAGAIN; break;
      default: errno = error == SSL_ERROR_SYSCALL && cause != 0 ? cause : EPROTO;
    }
    return -1;
  }

  void transfer() {
    ssize_t count = 1;
    const bool was_sending = is_sending();
    bool has_sent = false;
    for (; is_sending() && (count = move(false, output_.data(), output_.size())) > 0; has_sent = true)
      output_.erase(0, count);
    if (count < 0 && errno != EAGAIN) return lose(errno, error_text(errno));
    // As large as a record of TLS, so that none stays half read.
    std::array<char, 16 << 10> buffer;
    for (count = 1; is_open() && !is_full() && (count = move(true, buffer.data(), buffer.size())) > 0; answer_.stop())
      receive({buffer.data(), static_cast<std::size_t>(count)});
    if (count < 0 && errno != EAGAIN) return lose(errno, error_text(errno));
    if (count == 0) set_state(StreamState::peer_closed);
    if (was_sending && (has_sent || (watched_ & MOTE_WRITABLE) == 0))
      is_sending() ? limit_.start(host.now() + reach_.timeout, {}, MOTE_REAL_TIME) : limit_.stop();
    watch(awaited());
    changed();
  }

  [[nodiscard]] std::uint32_t awaited() const {
    // If the server renegotiates, the handshake alone says which way the next bytes go.
    if (tls_ && is_open() && SSL_in_init(tls_.get()) != 0 && (is_sending() || !is_full()))
      return SSL_want_write(tls_.get()) ? MOTE_WRITABLE : MOTE_READABLE;
    // With a full buffer the input stays with the kernel, which makes the peer wait.
    return (is_open() && !is_full() ? MOTE_READABLE : 0) | (is_sending() ? MOTE_WRITABLE : 0);
  }

  void watch(std::uint32_t wanted) {
    if (std::exchange(watched_, wanted) != wanted) wanted != 0 ? watch_.start(socket_.get(), wanted) : watch_.stop();
  }

  void serve() {
    if (state() != StreamState::connecting) return transfer();
    tls_ ? shake_hands() : finish_connecting();
  }

  void expire() {
    if (state() == StreamState::connecting && !tls_) return try_next(ETIMEDOUT);
    lose(ETIMEDOUT, is_sending() ? "the peer takes no bytes" : concat(name_, " does not answer the handshake of TLS"));
  }

  Reach& reach_;
  std::string name_;
  bool has_tls_ = false;
  std::deque<Address> addresses_;  // that are left to try
  Duration time_for_each_{};
  std::shared_ptr<bool> life_ = std::make_shared<bool>();
  Descriptor socket_;
  BioMethod sending_{nullptr, ::BIO_meth_free};
  std::unique_ptr<SSL, void (*)(SSL*)> tls_{nullptr, ::SSL_free};
  std::string output_;
  std::uint32_t watched_ = 0;
  Watch watch_{host, [this](std::uint32_t /*events*/) { serve(); }};
  Timer limit_{host, [this] { expire(); }};
  Timer answer_{host, [] {}};
};

}  // namespace

std::unique_ptr<Stream> connect_socket(Host host, Reach& reach, const std::string& name, int port, Duration limit,
                                       bool has_tls) {
  auto stream = std::make_unique<SocketStream>(host, reach);
  stream->connect(name, port, limit, has_tls);
  return stream;
}

std::unique_ptr<Stream> adopt_socket(Host host, Reach& reach, Descriptor socket) {
  auto stream = std::make_unique<SocketStream>(host, reach);
  stream->adopt(std::move(socket));
  return stream;
}

}  // namespace mote::net
