#include "curl/mail.hpp"

#include <algorithm>
#include <ctime>
#include <random>

#include "curl/http.hpp"
#include "mote/cpp/json.hpp"

namespace mote::net {
namespace {

constexpr int tls_port = 465;
constexpr long longest_silence = 60;  // seconds

std::string trimmed(std::string_view text, std::string_view margin = " ") {
  text.remove_prefix(std::min(text.find_first_not_of(margin), text.size()));
  return std::string(text.substr(0, text.find_last_not_of(margin) + 1));
}

/// Scripts for the firmware write them in angle brackets.
std::string checked_address(std::string_view text) {
  std::string address = trimmed(text, " <>");
  const auto is_odd = [](unsigned char letter) {
    return letter <= ' ' || letter == 0x7F || letter == '<' || letter == '>' || letter == ',';
  };
  if (address.find('@') == std::string::npos || std::ranges::any_of(address, is_odd))
    fail(json_text(text), " is no mail address");
  return address;
}

/// RFC 2047, in pieces that keep within a line and end between characters.
std::string header_text(std::string_view text) {
  constexpr std::size_t piece = 18;
  if (text.size() < 900 && std::ranges::all_of(text, [](unsigned char letter) { return letter < 0x7F; }))
    return std::string(text);
  std::string words;
  while (!text.empty()) {
    std::size_t length = 0;
    while (length < std::min(piece, text.size())) length += std::max<std::size_t>(utf8_length(text.substr(length)), 1);
    std::string word = url_escaped(text.substr(0, length));
    std::ranges::replace(word, '%', '=');
    words += concat(words.empty() ? "" : "\r\n ", "=?UTF-8?Q?", word, "?=");
    text.remove_prefix(length);
  }
  return words;
}

std::vector<std::string> headers_of(const Mail& mail, Duration wall_clock) {
  const std::time_t seconds = wall_clock / std::chrono::seconds(1);
  std::tm utc{};
  std::array<char, 64> date{};
  std::strftime(date.data(), date.size(), "%a, %d %b %Y %H:%M:%S +0000", ::gmtime_r(&seconds, &utc));
  std::string recipients;
  for (const std::string& address : mail.recipients)
    recipients += concat(recipients.empty() ? "<" : ", <", address, ">");
  return {concat("Date: ", date.data()), concat("From: <", mail.sender, ">"), "To: " + recipients,
          "Subject: " + header_text(mail.subject),
          concat("Message-ID: <", wall_clock.count(), ".", std::random_device()(),
                 mail.sender.substr(mail.sender.find('@')), ">")};
}

void add_parts(const Mail& mail, Transfer& transfer) {
  transfer.mime.reset(::curl_mime_init(transfer.easy.get()));
  const auto add = [&](const std::string& content) {
    curl_mimepart* part = ::curl_mime_addpart(transfer.mime.get());
    ::curl_mime_data(part, content.data(), content.size());
    ::curl_mime_encoder(part, "base64");
    return part;
  };
  ::curl_mime_type(add(mail.body), "text/html; charset=UTF-8");
  for (const auto& [name, content] : mail.attachments) {
    std::string plain = name;
    std::ranges::replace_if(
        plain, [](unsigned char letter) { return letter < ' '; }, '_');
    ::curl_mime_filename(add(content), plain.c_str());
  }
  transfer.set(CURLOPT_MIMEPOST, transfer.mime.get());
}

}  // namespace

Mail::Mail(Host runtime, std::string_view parameters) {
  constexpr std::string_view form = "a mail's parameters are [server:port:user:password:from:to:subject]";
  std::string_view rest = parameters.substr(std::min(parameters.find_first_not_of(' '), parameters.size()));
  if (!rest.starts_with('[')) fail(form);
  rest.remove_prefix(1);
  const auto take = [&](char end) {
    const std::size_t length = rest.find(end);
    if (length == std::string_view::npos) fail(form);
    return std::string(std::exchange(rest, rest.substr(length + 1)).substr(0, length));
  };
  const auto field = [&](const std::string& key) {
    const std::string text = take(':');
    return text == "*" ? runtime.setting("mail." + key).value_or("") : text;
  };
  host = field("host");
  if (host.empty() && !runtime.is_sealed()) fail("there is no mail server; set net.mail.host");
  if (host.find_first_of("/@?#%\\") != std::string::npos) fail("a mail server is a name or an address");
  port = checked_port(std::strtol(field("port").c_str(), nullptr, 10));
  user = field("user");
  if (rest.starts_with("*:") && runtime.setting("mail.password") && host != runtime.setting("mail.host"))
    fail("net.mail.password is only for net.mail.host");
  password = field("password");
  const std::string from = field("from");
  sender = from.empty() && runtime.is_sealed() ? "mote@example.org" : checked_address(from);
  const std::string to = take(':');
  for (std::size_t at = 0; at <= to.size();) {
    const std::size_t end = std::min(to.find_first_of(",;", at), to.size());
    recipients.push_back(checked_address(to.substr(at, end - at)));
    at = end + 1;
  }
  subject = take(']');
  std::ranges::replace_if(
      subject, [](unsigned char letter) { return letter < ' '; }, ' ');
  body = trimmed(rest);
}

void Postman::send(const Mail& mail, std::function<void(const std::string&)> done) {
  if (const auto found = mail.host.empty() ? std::nullopt : reach_.find_at_once(mail.host, mail.port);
      found && !found->problem.empty())
    return agenda_.add([done, found] { done(found->problem); });
  if (stage_.mails.is_read()) {
    for (const std::string& address : mail.recipients) stage_.mails.append(concat("To: ", address, "\n"));
    stage_.mails.append(concat("Subject: ", mail.subject, "\n", mail.body, "\n"));
    for (const auto& [name, content] : mail.attachments)
      stage_.mails.append(concat("Attachment: ", name, "\n", content, "\n"));
  }
  if (host_.is_sealed()) return agenda_.add([done] { done(""); }, std::chrono::milliseconds(1));

  const bool is_bare_ipv6 = mail.host.find(':') != std::string::npos && !mail.host.starts_with('[');
  const std::string server = is_bare_ipv6 ? concat("[", mail.host, "]") : mail.host;
  const auto transfer = std::make_shared<Transfer>(
      concat(mail.port == tls_port ? "smtps://" : "smtp://", server, ":", mail.port, "/mote"), "smtp,smtps");
  transfer->host = mail.host;
  transfer->port = mail.port;
  transfer->deadline = host_.now() + host_.duration_setting("transfer_time");
  transfer->done = std::move(done);
  transfer->blocks = true;
  // A password never travels in the clear.
  transfer->set(CURLOPT_USE_SSL, static_cast<long>(mail.password.empty() ? CURLUSESSL_TRY : CURLUSESSL_ALL));
  if (!mail.password.empty()) {
    transfer->set(CURLOPT_USERNAME, mail.user.c_str());
    transfer->set(CURLOPT_PASSWORD, mail.password.c_str());
  }
  transfer->set(CURLOPT_CONNECTTIMEOUT_MS, static_cast<long>(2 * reach_.timeout.count() / 1000));
  transfer->set(CURLOPT_SERVER_RESPONSE_TIMEOUT, longest_silence);
  transfer->set(CURLOPT_MAIL_FROM, concat("<", mail.sender, ">").c_str());
  transfer->set(CURLOPT_MAIL_RCPT, mail.recipients);
  transfer->set(CURLOPT_HTTPHEADER, headers_of(mail, host_.wall_clock()));
  add_parts(mail, *transfer);
  transfers_.start(transfer);
}

}  // namespace mote::net
