// Mail by SMTP.
#pragma once

#include "base/stage.hpp"
#include "curl/transfers.hpp"

namespace mote::net {

struct Attachment {
  std::string name;
  std::string content;
};

struct Mail {
  /// From "[server:port:user:password:from:to:subject] text", with * for what the manifest has. Throws a Failure.
  Mail(Host runtime, std::string_view parameters);

  std::string host;
  int port = 0;
  std::string user;
  std::string password;
  std::string sender;
  std::vector<std::string> recipients;
  std::string subject;
  std::string body;  // HTML
  std::vector<Attachment> attachments;
};

class Postman {
 public:
  Postman(Host host, const Reach& reach, Transfers& transfers, Stage& stage)
      : host_(host), reach_(reach), transfers_(transfers), stage_(stage), agenda_(host) {}

  /// `done` is called from the loop, with "" for success.
  void send(const Mail& mail, std::function<void(const std::string& problem)> done);

 private:
  Host host_;
  const Reach& reach_;
  Transfers& transfers_;
  Stage& stage_;
  Agenda agenda_;
};

}  // namespace mote::net
