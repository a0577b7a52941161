// A server on Boost.Beast that does nothing but answer, on one thread: what a program's endpoint is compared with.
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <cstdio>

namespace {

namespace http = boost::beast::http;
using boost::asio::ip::tcp;
using Error = boost::system::error_code;

struct Session {
  tcp::socket socket;
  boost::beast::flat_buffer buffer{};
  http::request<http::empty_body> request{};
  http::response<http::string_body> response{http::status::ok, 11, R"({"id":"7","count":1000})"};
};

void serve(const std::shared_ptr<Session>& session) {
  session->request = {};
  http::async_read(session->socket, session->buffer, session->request, [session](Error error, std::size_t /*size*/) {
    if (error) return;
    http::async_write(session->socket, session->response, [session](Error failure, std::size_t /*size*/) {
      if (!failure) serve(session);
    });
  });
}

void accept(tcp::acceptor& acceptor) {
  acceptor.async_accept([&acceptor](Error error, tcp::socket socket) {
    if (error) return;
    socket.set_option(tcp::no_delay(true));
    const auto session = std::make_shared<Session>(Session{std::move(socket)});
    session->response.prepare_payload();
    serve(session);
    accept(acceptor);
  });
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 2) throw std::invalid_argument("usage: constant_reply PORT");
  boost::asio::io_context context(1);
  tcp::acceptor acceptor(
      context, {boost::asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(std::stoi(arguments[1]))});
  accept(acceptor);
  context.run();
} catch (const std::exception& problem) {
  std::fprintf(stderr, "%s\n", problem.what());
  return 1;
}
