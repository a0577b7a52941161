// The local API of Tesla's Powerwall gateway.
#include "builtins/builtins.hpp"
#include "mote/cpp/json_path.hpp"
#include "program.hpp"

namespace mote::net {
namespace {

constexpr std::size_t longest_response = 1 << 20;

/// `key[3]` is the third member of that name, at any depth.
std::optional<std::string> find_value(const std::string& json, std::string_view path) {
  const std::size_t bracket = path.rfind('[');
  if (bracket == std::string_view::npos || !path.ends_with(']')) return find_in_json(json, path);
  const std::string_view key = path.substr(0, bracket);
  long left = std::strtol(&path[bracket + 1], nullptr, 10);
  for (std::size_t at = 0; (at = json.find(json_text(key), at)) != std::string::npos; ++at) {
    const std::size_t next = json.find_first_not_of(" \t\r\n", at + json_text(key).size());
    if (next != std::string::npos && json[next] == ':' && --left == 0) return find_in_json('{' + json.substr(at), key);
  }
  return std::nullopt;
}

void configure(Powerwall& wall, char letter, std::string_view rest) {
  const auto take = [&] {
    const std::size_t comma = rest.find(',');
    return std::string(
        std::exchange(rest, comma != std::string_view::npos ? rest.substr(comma + 1) : "").substr(0, comma));
  };
  if (letter == 'C') {
    wall.serial_numbers = {take(), take()};
    return;
  }
  if (letter != 'D' && letter != 'N') fail("pwlRequest knows @D, @C and @N");
  wall.token.clear();
  if (letter == 'N') return;
  wall.host = take();
  wall.login =
      JsonObject().add_text("username", "customer").add_text("email", take()).add_text("password", rest).text();
}

/// One request, with a login before it if need be.
class Query : public std::enable_shared_from_this<Query> {
 public:
  Query(Call call, const Program& program, std::string_view path)
      : http_(program.net.http), wall_(program.powerwall), path_(path), suspension_(program.suspend(call)) {}

  void start() {
    if (!wall_->token.empty())
      return send({.url = path_, .headers = {"Cookie: AuthCookie=" + wall_->token}}, &Query::finish);
    has_logged_in_ = true;
    send({"/api/login/Basic", wall_->login, {"Content-Type: application/json"}}, &Query::take_token);
  }

 private:
  void send(HttpRequest request, void (Query::*next)(const HttpResult&)) {
    body_.clear();
    request.url.insert(0, "https://" + wall_->host);
    request.take = [self = shared_from_this()](std::string_view bytes) {
      return self->body_.append(bytes).size() < longest_response;
    };
    http_.send(std::move(request), std::bind_front(next, shared_from_this()));
  }

  void give_up(const HttpResult& result, const char* what) const {
    suspension_.resume(
        -1, result.problem.empty() ? concat("the Powerwall answers ", what, " with ", result.status) : result.problem);
  }

  void take_token(const HttpResult& result) {
    const std::string token = find_in_json(body_, "token").value_or("");
    if (token.empty() || std::ranges::any_of(token, [](unsigned char letter) { return letter <= ' '; }))
      return give_up(result, "the login");
    wall_->token = token;
    start();
  }

  void finish(const HttpResult& result) {
    if (result.status == 401 || result.status == 403) wall_->token.clear();
    if (wall_->token.empty() && !has_logged_in_) return start();
    if (!result.is_success()) return give_up(result, "the request");
    for (std::size_t index = 0; index < wall_->serial_numbers.size(); ++index) {
      const std::string& number = wall_->serial_numbers[index];
      const std::string mask = concat("PW_CTS", index + 1);
      for (std::size_t at = 0; !number.empty() && (at = body_.find(number, at)) != std::string::npos; at += mask.size())
        body_.replace(at, number.size(), mask);
    }
    wall_->response = std::move(body_);
    suspension_.resume([this](Call call) {
      for (const auto& [global, path] : wall_->bindings) {
        if (const auto value = find_value(wall_->response, path))
          call.slot().write_global(global, make_value(json_number(value)));
      }
      return 0;
    });
  }

  Http& http_;
  std::shared_ptr<Powerwall> wall_;
  std::string path_;
  Suspension suspension_;
  std::string body_;
  bool has_logged_in_ = false;
};

std::int32_t request(Call call, Program& program, std::string_view text) {
  return attempt(call, -1, [&] {
    if (text.size() > 1 && text[0] == '@') return configure(*program.powerwall, text[1], text.substr(2)), 0;
    if (program.powerwall->host.empty()) fail("pwlRequest needs \"@Dhost,email,password\" first");
    if (!text.starts_with('/')) fail("a path for pwlRequest starts with /");
    std::make_shared<Query>(call, program, text)->start();
    return 0;
  });
}

void bind(Program& program, Global<float> global, std::string_view path) {
  program.powerwall->bindings[global.number] = path;
}

float number(const Program& program, std::string_view path) {
  return json_number(find_value(program.powerwall->response, std::string(path)));
}

std::int32_t text(const Program& program, std::string_view path, TextBuffer target) {
  return target.assign(find_value(program.powerwall->response, std::string(path)).value_or(""));
}

constexpr auto builtins = std::array{
    function<request>(
        "pwlRequest", "url",
        "Ask a Powerwall for a path such as `/api/operation`; or give `@Dhost,email,password`, `@Cserial,serial` to "
        "mask those as PW_CTS1 and PW_CTS2, or `@N` to log in anew. Gives 0, or -1."),
    function<bind>("pwlBind", "var, path", "Have a global set from each response that has this path."),
    function<number>("pwlGet", "path",
                     "The number at `a#b` in the last response, or with `key[N]` the Nth of that name; or 0."),
    function<text>("pwlStr", "path, buf", "The same as a text. Gives its length."),
};

}  // namespace

BuiltinTable powerwall_builtins() { return builtins; }

}  // namespace mote::net
