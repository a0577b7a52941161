// Mail, with attachments.
#include "builtins/builtins.hpp"
#include "mote/services/pictures.h"
#include "program.hpp"

namespace mote::net {
namespace {

enum MailResult { sent, malformed, not_sent, unreadable = 4 };

constexpr std::size_t most_attachments = 16;
constexpr std::size_t largest_mail = 32 << 20;

bool has_room(Call call, const Program::Letter& letter) {
  const bool is_full = letter.paths.size() + letter.pictures.size() == most_attachments;
  if (is_full) call.warn(concat("a mail has at most ", most_attachments, " attachments"));
  return !is_full;
}

void set_body(Program& program, std::string_view body) { program.letter.body = body; }

void attach(Call call, Program& program, std::string_view path) {
  if (has_room(call, program.letter)) program.letter.paths.emplace_back(path);
}

void attach_picture(Call call, Program& program, std::int32_t number) {
  const auto* pictures = call.host().find_service<mote_pictures>(MOTE_PICTURES_SERVICE, MOTE_PICTURES_VERSION);
  std::size_t size = 0;
  const std::uint8_t* jpeg = pictures != nullptr ? pictures->jpeg(pictures->self, number, &size) : nullptr;
  if (jpeg == nullptr) return call.warn(concat("no camera has a picture ", number));
  if (has_room(call, program.letter))
    program.letter.pictures.push_back({concat("picture", number, ".jpg"), {jpeg, jpeg + size}});
}

void read_attachments(const Program& program, const std::vector<std::string>& paths, Mail& mail) {
  std::size_t total = 0;
  for (const std::string& path : paths) {
    const mote_files& files = program.files();
    const Descriptor file(files.open(files.self, path.c_str()));
    if (!file.is_open()) fail("cannot attach ", files.problem(files.self));
    std::string& content = mail.attachments.emplace_back(Attachment{path.substr(path.rfind('/') + 1), ""}).content;
    std::array<char, 16 << 10> buffer;
    while (const ssize_t count = ::read(file.get(), buffer.data(), buffer.size())) {
      if (count < 0) fail("cannot attach ", path, ": ", error_text(errno));
      if ((total += count) > largest_mail) fail("a mail's attachments have at most ", largest_mail >> 20, " MB");
      content.append(buffer.data(), count);
    }
  }
}

std::int32_t send(Call call, Program& program, std::string_view parameters) {
  const Program::Letter letter = std::exchange(program.letter, {});
  return attempt(call, malformed, [&] {
    Mail mail(call.host(), parameters);
    if (letter.body) mail.body = *letter.body;
    if (attempt(call, unreadable, [&] { return read_attachments(program, letter.paths, mail), sent; }) != sent)
      return unreadable;
    mail.attachments.insert(mail.attachments.end(), letter.pictures.begin(), letter.pictures.end());
    program.net.postman.send(mail, [suspension = program.suspend(call)](const std::string& problem) {
      suspension.resume(problem.empty() ? sent : not_sent, problem);
    });
    return sent;
  });
}

constexpr auto builtins = std::array{
    function<set_body>("mailBody", "body", "The HTML of the next mail."),
    function<attach>("mailAttach", "path", "Attach a file to it."),
    function<attach_picture>("mailAttachPic", "cam_slot", "Attach a picture that a camera's pack holds."),
    function<send>(
        "mailSend", "params",
        "Send it to `[server:port:user:password:from:to:subject] text`, with `*` for net.mail's. Gives 0; 1 for "
        "wrong parameters, 2 if it was not sent, or 4 if an attachment cannot be read."),
};

}  // namespace

BuiltinTable mail_builtins() { return builtins; }

}  // namespace mote::net
