// Files on an FTP server.
#include <charconv>

#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::net {
namespace {

using ftp::Error;

constexpr int usual_port = 21;
constexpr std::size_t piece_size = 64 << 10;

/// Gives a builtin its value after a success.
using Conclusion = std::function<std::int32_t(Call, const ftp::Result&)>;

constexpr std::int32_t value_of(Error error) { return static_cast<std::int32_t>(error); }

std::int32_t refuse(Call call, Error error, const std::string& reason) {
  call.warn(reason);
  return value_of(error);
}

std::int32_t zero(Call /*call*/, const ftp::Result& /*result*/) { return 0; }
std::int32_t saturated(std::int64_t size) {
  return static_cast<std::int32_t>(std::clamp<std::int64_t>(size, 0, INT32_MAX));
}
std::int32_t bytes_moved(Call /*call*/, const ftp::Result& result) { return saturated(result.bytes); }

bool has_line_break(std::string_view text) { return text.find_first_of("\r\n") != std::string_view::npos; }

/// Warns of what keeps a request from starting, and gives its error; or 0.
std::int32_t obstacle(Call call, const Program& program, const ftp::Request& request) {
  if (!program.ftp) return refuse(call, Error::no_session, "there is no FTP session; call ftpOpen first");
  if (program.ftp->is_busy()) return refuse(call, Error::busy, "another task of the program is using its FTP session");
  if (std::ranges::any_of(request.commands, has_line_break))
    return refuse(call, Error::refused, "a path on an FTP server has no line breaks");
  return program.is_offline() ? value_of(Error::no_network) : 0;
}

std::int32_t run(Call call, Program& program, ftp::Request request, const Conclusion& conclusion = zero) {
  if (const std::int32_t error = obstacle(call, program, request)) return error;
  program.ftp->run(std::move(request), [conclusion, suspension = program.suspend(call)](const ftp::Result& result) {
    if (result.error != Error::none) return suspension.resume(value_of(result.error), result.problem);
    suspension.resume([&](Call resumed) { return conclusion(resumed, result); });
  });
  return 0;
}

// The session

/// Of "name", "name:2121", "::1" or "[::1]:2121". Throws a Failure.
std::pair<std::string, int> host_and_port(std::string_view server) {
  const std::size_t colon = server.rfind(':');
  if (colon == std::string_view::npos || Address::parse(std::string(server))) return {std::string(server), usual_port};
  int port = 0;
  if (std::from_chars(server.begin() + colon + 1, server.end(), port).ptr != server.end())
    fail("an FTP server is HOST or HOST:PORT");
  return {std::string(server.substr(0, colon)), checked_port(port)};
}

std::int32_t open(Call call, Program& program, std::string_view server, std::string_view user,
                  std::string_view password) {
  if (program.ftp && program.ftp->is_busy()) return obstacle(call, program, {});
  program.ftp.reset();
  if (has_line_break(user) || has_line_break(password))
    return refuse(call, Error::login_refused, "a user and a password have no line breaks");
  return attempt(call, value_of(Error::no_connection), [&] {
    const auto [host, port] = host_and_port(server);
    program.net.reach.check(host);
    program.ftp = std::make_unique<ftp::Session>(
        call.host(), [&program, name = host](int wanted) { return program.connect(name, wanted, false); },
        ftp::Session::Login{port, std::string(user), std::string(password)});
    return run(call, program, {});
  });
}

void close(Call call, Program& program) {
  if (program.ftp && program.ftp->is_busy()) return static_cast<void>(obstacle(call, program, {}));
  program.ftp.reset();
}

// Sending

std::string store_command(std::string_view remote, std::int32_t appends) {
  return concat(appends != 0 ? "APPE " : "STOR ", remote);
}

std::int32_t put_text(Call call, Program& program, std::string_view remote, std::string_view text,
                      std::int32_t appends) {
  const auto give = [rest = std::string(text)]() mutable { return std::exchange(rest, {}); };
  return run(call, program, {.commands = {store_command(remote, appends)}, .give = give}, bytes_moved);
}

std::int32_t put_file(Call call, Program& program, std::string_view remote, std::string_view local,
                      std::int32_t appends) {
  return attempt(call, value_of(Error::local_file), [&] {
    const mote_files& files = program.files();
    const auto file = std::make_shared<Descriptor>(files.open(files.self, std::string(local).c_str()));
    if (!file->is_open()) fail("cannot send ", files.problem(files.self));
    const auto give = [file] {
      std::string piece(piece_size, '\0');
      const ssize_t count = ::read(file->get(), piece.data(), piece.size());
      if (count < 0) fail("cannot read the file: ", error_text(errno));
      piece.resize(count);
      return piece;
    };
    return run(call, program, {.commands = {store_command(remote, appends)}, .give = give}, bytes_moved);
  });
}

// Fetching

std::int32_t get_file(Call call, Program& program, std::string_view remote, std::string_view local) {
  ftp::Request request{.commands = {concat("RETR ", remote)}};
  if (const std::int32_t error = obstacle(call, program, request)) return error;
  return attempt(call, value_of(Error::local_file), [&] {
    const std::weak_ptr wanted = program.begin_download(local);
    request.take = [wanted](std::string_view bytes) {
      if (const auto download = wanted.lock(); download && !download->append(bytes)) fail(download->problem);
    };
    const Suspension suspension = program.suspend(call);
    program.ftp->run(std::move(request), [&program, wanted, suspension](const ftp::Result& result) {
      program.end_download(wanted, result.error == Error::none, [=](const std::string& problem) {
        if (result.error != Error::none) return suspension.resume(value_of(result.error), result.problem);
        suspension.resume(problem.empty() ? saturated(result.bytes) : value_of(Error::local_file), problem);
      });
    });
    return 0;
  });
}

/// Copies what has come into the builtin's second argument.
std::int32_t deliver(Call call, std::string_view text) {
  const MutableArray target = array_argument(call, 1);
  const std::int32_t length = target.assign(text);
  if (length < std::ssize(text)) call.warn(concat("the server's text is cut to the array's ", length, " characters"));
  return length;
}

std::int32_t get_text(Call call, Program& program, std::string_view remote, TextBuffer target) {
  const auto text = std::make_shared<std::string>();
  const auto take = [text, room = target.size()](std::string_view bytes) {
    text->append(bytes.substr(0, room - text->size()));
  };
  target.assign("");
  return run(call, program, {.commands = {concat("RETR ", remote)}, .take = take},
             [text](Call resumed, const ftp::Result& /*result*/) { return deliver(resumed, *text); });
}

std::int32_t list(Call call, Program& program, std::string_view folder, TextBuffer target) {
  struct Listing {
    std::string names;
    std::int32_t count = 0;
  };
  const auto listing = std::make_shared<Listing>();
  const auto take = [listing, room = target.size()](std::string_view bytes) {
    for (const char letter : bytes) {
      if (letter == '\n' && listing->count < INT32_MAX) ++listing->count;
      if (letter != '\r' && listing->names.size() < room) listing->names += letter;
    }
  };
  target.assign("");
  ftp::Request request{.commands = {folder.empty() ? "NLST" : concat("NLST ", folder)}, .take = take};
  if (const std::int32_t error = obstacle(call, program, request)) return error;
  program.ftp->run(std::move(request), [listing, suspension = program.suspend(call)](const ftp::Result& result) {
    // Some servers, the FRITZ!Box among them, refuse to list an empty folder.
    if (result.error == Error::refused && result.reply.text.starts_with("No files")) return suspension.resume(0);
    if (result.error != Error::none) return suspension.resume(value_of(result.error), result.problem);
    suspension.resume([&](Call resumed) { return deliver(resumed, listing->names), listing->count; });
  });
  return 0;
}

// Housekeeping

std::int32_t size(Call call, Program& program, std::string_view remote) {
  return run(call, program, {.commands = {concat("SIZE ", remote)}}, [](Call /*resumed*/, const ftp::Result& result) {
    return saturated(std::strtoll(result.reply.text.c_str(), nullptr, 10));
  });
}

std::int32_t remove(Call call, Program& program, std::string_view remote) {
  return run(call, program, {.commands = {concat("DELE ", remote)}});
}

std::int32_t make_folder(Call call, Program& program, std::string_view folder) {
  return run(call, program, {.commands = {concat("MKD ", folder)}});
}

std::int32_t rename(Call call, Program& program, std::string_view from, std::string_view to) {
  return run(call, program, {.commands = {concat("RNFR ", from), concat("RNTO ", to)}});
}

constexpr auto builtins = std::array{
    function<open>("ftpOpen", "host, user, password",
                   "Log in at HOST or HOST:PORT. Gives 0. It and the other FTP calls give an error below 0."),
    function<close>("ftpClose", "", "Log out."),
    function<put_file>("ftpPut", "remote, local, append",
                       "Send a file, to replace the server's or to be appended to it. Gives the number of bytes."),
    function<put_text>("ftpPutStr", "remote, text, append", "The same for a text."),
    function<get_file>("ftpGet", "remote, local",
                       "Replace a file with the server's, if all of that comes. Gives the number of bytes."),
    function<get_text>("ftpGetStr", "remote, buffer", "Fetch a file, cut to fit. Gives the length of that."),
    function<list>("ftpList", "folder, buffer", "Fetch a folder's names, one in each line. Gives their number."),
    function<size>("ftpSize", "remote", "The size of the server's file."),
    function<remove>("ftpDelete", "remote", "Delete the server's file. Gives 0."),
    function<make_folder>("ftpMkdir", "folder", "Make a folder on the server. Gives 0."),
    function<rename>("ftpRename", "from, to", "Rename or move the server's file. Gives 0."),
};

}  // namespace

BuiltinTable ftp_builtins() { return builtins; }

}  // namespace mote::net
