#include "ftp/session.hpp"

namespace mote::net::ftp {
namespace {

enum ReplyKind { going_on = 1, complete, wants_more };

}  // namespace

Session::~Session() {
  if (control_ && !is_busy()) control_->send("QUIT\r\n");
}

void Session::run(Request request, Done done) {
  request_ = std::move(request);
  done_ = std::move(done);
  result_ = {};
  deadline_ = host_.now() + host_.duration_setting("transfer_time");
  if (control_) control_->refresh();
  // A server speaks unasked only to say that it hangs up.
  const bool is_logged_in = control_ && control_->is_open() && control_->input().empty();
  is_logged_in && !request_.commands.empty() ? give_commands() : log_in();
}

// Waiting

void Session::await(Stream& stream, const Stream::Condition& condition, Error error, const Step& next) {
  error_of_silence_ = error;
  silence_.start(std::min(host_.now() + host_.duration_setting("timeout"), deadline_), {},
                 host_.is_sealed() ? MOTE_KEEP_ALIVE : MOTE_KEEP_ALIVE | MOTE_REAL_TIME);
  stream.await(condition, std::nullopt, [next](const Stream& awaited, bool /*holds*/) {
    // It is closed only by being destroyed, perhaps together with this session.
    if (awaited.state() != StreamState::closed) next();
  });
}

void Session::open(std::unique_ptr<Stream>& stream, int port, Error error, const Step& next) {
  stream = connect_(port);
  const auto has_tried = [](const Stream& tried) { return tried.state() != StreamState::connecting; };
  await(*stream, has_tried, error, [this, &tried = *stream, error, next] {
    tried.problem().empty() ? next() : abandon(error, std::string(tried.problem()));
  });
}

void Session::await_reply(Error error, const Step& next) {
  const auto has_reply = [](const Stream& control) { return reply_length(control.input()) > 0; };
  await(*control_, has_reply, error, [this, error, next] {
    const std::size_t length = reply_length(control_->input());
    if (length == 0) return abandon(error, "the FTP server has hung up");
    result_.reply = parse_reply(control_->take(length));
    next();
  });
}

void Session::ask(const std::string& command, Error error, const Step& next) {
  control_->send(command + "\r\n");
  await_reply(error, next);
}

Session::Step Session::expecting(int kind, Error error, const Step& next) {
  return [this, kind, error, next] { result_.reply.kind() == kind ? next() : refuse(error); };
}

// Commands

void Session::log_in() {
  open(control_, login_.port, Error::no_connection, [this] {
    await_reply(Error::no_connection, expecting(complete, Error::no_connection, [this] { identify(); }));
  });
}

void Session::identify() {
  const Step go_on = expecting(complete, Error::login_refused, [this] {
    ask("TYPE I", Error::no_connection, expecting(complete, Error::no_connection, [this] { give_commands(); }));
  });
  ask("USER " + login_.user, Error::no_connection, [this, go_on] {
    result_.reply.kind() == wants_more ? ask("PASS " + login_.password, Error::login_refused, go_on) : go_on();
  });
}

void Session::give_commands() {
  if (request_.commands.empty()) return finish(Error::none, "");
  if (request_.give || request_.take) return go_passive(true);
  const std::string command = request_.commands.front();
  request_.commands.pop_front();
  ask(command, Error::no_connection,
      expecting(request_.commands.empty() ? complete : wants_more, Error::refused, [this] { give_commands(); }));
}

// Transfers

/// The address in the answer to PASV is ignored: it is often wrong behind a router, and could lead past net.allow.
void Session::go_passive(bool is_extended) {
  ask(is_extended ? "EPSV" : "PASV", Error::no_connection, [this, is_extended] {
    const std::optional<int> port = passive_port(result_.reply);
    if (!port) return is_extended ? go_passive(false) : refuse(Error::not_passive);
    open(data_, *port, Error::no_data_connection, [this] { start_transfer(); });
  });
}

void Session::start_transfer() {
  ask(request_.commands.front(), Error::no_connection,
      expecting(going_on, Error::refused, [this] { request_.give ? upload() : download(); }));
}

void Session::upload() {
  std::string piece;
  try {
    piece = request_.give();
  } catch (const Failure& failure) {
    return abandon(Error::local_file, failure.what());
  }
  if (piece.empty()) return confirm_transfer();
  data_->send(piece);
  result_.bytes += std::ssize(piece);
  const auto has_sent = [](const Stream& data) { return !data.is_sending(); };
  await(*data_, has_sent, Error::no_data_connection, [this] {
    data_->is_open() ? upload() : abandon(Error::no_data_connection, "the FTP server takes no more of the file");
  });
}

void Session::download() {
  const auto has_input = [](const Stream& data) { return !data.input().empty(); };
  await(*data_, has_input, Error::no_data_connection, [this] {
    const std::string piece = data_->take(SIZE_MAX);
    if (piece.empty() && !data_->problem().empty())
      return abandon(Error::no_data_connection, "the FTP transfer has broken off: " + data_->problem());
    if (piece.empty()) return confirm_transfer();
    result_.bytes += std::ssize(piece);
    try {
      request_.take(piece);
    } catch (const Failure& failure) {
      return abandon(Error::local_file, failure.what());
    }
    download();
  });
}

void Session::confirm_transfer() {
  data_.reset();
  await_reply(Error::unconfirmed, expecting(complete, Error::unconfirmed, [this] { finish(Error::none, ""); }));
}

// Ends

void Session::refuse(Error error) {
  const std::string problem = concat("the FTP server says: ", result_.reply.code, " ", result_.reply.text);
  const bool is_in_step = error == Error::refused && result_.reply.kind() > wants_more;
  is_in_step ? finish(error, problem) : abandon(error, problem);
}

void Session::abandon(Error error, const std::string& problem) {
  control_.reset();
  finish(error, problem);
}

void Session::finish(Error error, const std::string& problem) {
  silence_.stop();
  data_.reset();
  request_ = {};
  result_.error = error;
  result_.problem = problem;
  std::exchange(done_, nullptr)(std::exchange(result_, {}));
}

}  // namespace mote::net::ftp
