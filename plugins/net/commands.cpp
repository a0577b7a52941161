#include "commands.hpp"

namespace mote::net {
namespace {

/// From "[host:port,user:password] command".
std::optional<std::string> url_of(std::string_view payload) {
  const std::size_t end = payload.find(']');
  const std::size_t start = payload.find_first_not_of(' ', end + 1);
  if (!payload.starts_with('[') || end == std::string_view::npos || start == std::string_view::npos)
    return std::nullopt;
  const std::string_view inside = payload.substr(1, end - 1);
  const std::string_view host = inside.substr(0, inside.find(','));
  const std::string_view login = inside.substr(std::min(host.size() + 1, inside.size()));
  const std::string_view command = payload.substr(start);
  const std::size_t colon = login.find(':');
  if (host.empty() || (!login.empty() && colon == std::string_view::npos)) return std::nullopt;
  if (command.starts_with('/')) return concat("http://", host, command);
  const std::string credentials = login.empty() ? ""
                                                : concat("user=", url_escaped(login.substr(0, colon)),
                                                         "&password=", url_escaped(login.substr(colon + 1)), "&");
  return concat("http://", host, "/cm?", credentials, "cmnd=", url_escaped(command));
}

// No reply quotes the payload, which may have a password.

void web_send(Net& net, const mote_command& command) {
  const auto answer = [&net, id = command.id](const char* text) {
    reply(net.host, id, JsonObject().add_text("WebSend", text).text());
  };
  const auto url = url_of(command.payload);
  if (!url) return answer("Wrong parameters");
  net.http.send({.url = *url, .connect_limit = usual_connect_limit}, [&net, answer](const HttpResult& result) {
    if (result.status != 0) return answer("Done");
    net.host.log(MOTE_LOG_WARNING, "WebSend: " + result.problem);
    answer(result.problem.starts_with("cannot find the host") ? "Host not found" : "Connect failed");
  });
}

void send_mail(Net& net, const mote_command& command) {
  const auto answer = [&net, id = command.id](const char* failure, const std::string& problem) {
    if (!problem.empty()) net.host.log(MOTE_LOG_WARNING, "SendMail: " + problem);
    reply(net.host, id, JsonObject().add_text("SendMail", problem.empty() ? "Done" : failure).text());
  };
  try {
    net.postman.send(Mail(net.host, command.payload), std::bind_front(answer, "Failed"));
  } catch (const Failure& failure) {
    answer("Wrong parameters", failure.what());
  }
}

}  // namespace

std::list<AddedCommand> add_commands(Net& net) {
  std::list<AddedCommand> commands;
  commands.emplace_back(net.host, "WebSend", std::bind_front(web_send, std::ref(net)));
  commands.emplace_back(net.host, "SendMail", std::bind_front(send_mail, std::ref(net)));
  return commands;
}

}  // namespace mote::net
