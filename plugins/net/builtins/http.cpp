// HTTP requests and downloads.
#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::net {
namespace {

constexpr std::size_t most_headers = 32;

HttpRequest request_for(Program& program, std::string_view url) {
  return {
      .url = std::string(url), .headers = std::exchange(program.headers, {}), .connect_limit = program.connect_limit};
}

/// The array for the response is the call's last argument.
std::int32_t fetch(Call call, Program& program, HttpRequest request, const TextBuffer& response) {
  const auto body = std::make_shared<std::string>();
  request.take = [body, room = response.size()](std::string_view bytes) {
    return body->append(bytes.substr(0, room - body->size())).size() < room;
  };
  program.net.http.send(std::move(request), [body, suspension = program.suspend(call)](const HttpResult& result) {
    suspension.resume([&](Call resumed) {
      const MutableArray target = array_argument(resumed, resumed.raw()->count - 1);
      if (!result.problem.empty()) resumed.warn(result.problem);
      if (!result.is_success()) return target.assign("") - std::max(result.status, 1);
      if (body->size() == target.size())
        resumed.warn(concat("the response is cut to the array's ", target.size() - 1, " characters"));
      return target.assign(*body);
    });
  });
  return 0;
}

std::int32_t get(Call call, Program& program, std::string_view url, TextBuffer response) {
  return fetch(call, program, request_for(program, url), response);
}

std::int32_t post(Call call, Program& program, std::string_view url, std::string_view data, TextBuffer response) {
  HttpRequest request = request_for(program, url);
  request.body = data;
  return fetch(call, program, std::move(request), response);
}

void add_header(Call call, Program& program, std::string_view name, std::string_view value) {
  attempt(call, 0, [&] {
    if (program.headers.size() == most_headers)
      fail("a request has at most ", most_headers, " headers of the program's");
    program.headers.push_back(header_line(name, value));
    return 0;
  });
}

std::int32_t download(Call call, Program& program, std::string_view path, std::string_view url) {
  HttpRequest request = request_for(program, url);
  return attempt(call, -1, [&] {
    const std::weak_ptr wanted = program.begin_download(path);
    request.limit = call.host().duration_setting("transfer_time");
    request.take = [wanted](std::string_view bytes) { return !wanted.expired() && wanted.lock()->append(bytes); };
    const Suspension suspension = program.suspend(call);
    program.net.http.send(std::move(request), [&program, wanted, suspension](const HttpResult& result) {
      if (wanted.expired()) return;  // and the program with it
      program.end_download(wanted, result.problem.empty() && result.is_success(), [=](const std::string& own) {
        const std::string problem = own.empty() ? result.problem : own;
        suspension.resume(problem.empty() ? result.status : -1, problem);
      });
    });
    return 0;
  });
}

constexpr auto builtins = std::array{
    function<get>(
        "httpGet", "url, response",
        "Fetch a page, cut to fit. Gives its length; the negative status, such as -404; or -1 if there was no answer."),
    function<post>("httpPost", "url, data, response", "The same with POST."),
    function<add_header>("httpHeader", "name, value", "Add a header to the next request."),
    function<download>("fileDownload", "path, url",
                       "Replace a file with a download, if all of that comes. Gives the status, or -1."),
};

}  // namespace

BuiltinTable http_builtins() { return builtins; }

}  // namespace mote::net
