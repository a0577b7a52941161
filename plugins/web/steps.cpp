#include "steps.hpp"

#include "mote/cpp/json_path.hpp"

namespace mote::web {
namespace {

using namespace scenario;

Request read_request(const mote_node& value, const std::string& folder) {
  Request request;
  if (value.kind == MOTE_NODE_TEXT) {
    request.set_target(text_of(value));
  } else {
    for_each_entry(value, "{path: /api, form: {level: 5}}", [&](const mote_node& entry) {
      const std::string_view key = entry.key;
      if (key == "path") return request.set_target(text_of(entry));
      if (key != "body" && key != "form") fail("a request has a path, and a body or a form");
      request.method = "POST";
      if (key == "body") return void(request.body = bytes_of(entry, folder));
      for (const mote_node& field : entries_of(entry, "{level: 5}"))
        request.arguments.emplace_back(field.key, text_of(field));
    });
  }
  if (request.path.empty()) fail("the request needs a path");
  if (request.method.empty()) request.method = "GET";
  return request;
}

Steps::Outcome outcome_of(Response response) {
  if (response.framing == Response::Framing::usual) {
    for (bool has_more = response.source != nullptr; has_more;) {
      std::string piece;
      has_more = response.source(piece);
      response.body += piece;
    }
    return {response.status, response.type, response.body};
  }
  const std::string_view status = std::string_view(response.body).substr(response.body.find(' ') + 1, 3);
  return {static_cast<int>(parse_integer(status).value_or(-1)), "", response.body};
}

class ResponseExpectation final : public Step {
 public:
  ResponseExpectation(const std::shared_ptr<Steps::Outcome>& latest, const mote_node& value) : latest_(latest) {
    if (value.kind != MOTE_NODE_MAP) {
      add_texts(value);
      return;
    }
    for_each_entry(value, "{status: 404, body: TEXT}", [&](const mote_node& entry) {
      const std::string_view key = entry.key;
      if (key == "status") return void(status_.emplace(entry));
      if (key == "type") return void(type_ = text_of(entry));
      if (key == "body") return add_texts(entry);
      if (key != "json") fail("a response has a status, a type, a body and json");
      add_members(entry, "");
    });
  }

  bool holds() noexcept override {
    if (!latest_ || !(status_ ? status_->contains(latest_->status) : latest_->status / 100 == 2)) return false;
    std::size_t at = 0;
    for (const std::string& text : texts_) {
      if ((at = latest_->body.find(text, at)) == std::string::npos) return false;
      at += text.size();
    }
    return latest_->type.starts_with(type_) && std::ranges::all_of(members_, [&](const Member& member) {
             const auto found = find_in_json(latest_->body, member.path);
             const auto number = found ? parse_number(*found) : std::nullopt;
             return number && member.range ? member.range->contains(*number) : found == member.text;
           });
  }

  std::string actual() override {
    constexpr std::size_t most_shown = 400;
    if (!latest_ || latest_->status == 0) return latest_ ? "no response yet" : "no request";
    return concat(latest_->status, " ", in_quotes(latest_->body.substr(0, most_shown)),
                  latest_->body.size() > most_shown ? "..." : "");
  }

 private:
  struct Member {
    std::string path;
    std::string text;
    std::optional<Range> range{};
  };

  void add_texts(const mote_node& node) {
    for (const mote_node& item : one_or_more(node)) {
      if (texts_.emplace_back(text_of(item)).empty()) throw Mistake(item, "there is no text to expect");
    }
  }

  void add_members(const mote_node& node, const std::string& path) {
    if (node.child_count > 0) {
      for (const mote_node& child : children_of(node))
        add_members(child, concat(path, path.empty() ? "" : "#", child.key));
      return;
    }
    if (path.empty()) throw Mistake(node, "'json' needs members, such as {power: 400..500}");
    Member& member = members_.emplace_back(Member{path, text_of(node)});
    if (parse_number(member.text) || member.text.find("..") != std::string::npos) member.range.emplace(node);
  }

  const std::shared_ptr<Steps::Outcome>& latest_;
  std::optional<Range> status_;
  std::string type_;
  std::vector<std::string> texts_;
  std::vector<Member> members_;
};

}  // namespace

Steps::Steps(Site& site) : site_(site) {
  words_.stimulus("request", [this](const mote_node& value, const std::string& folder) {
    return std::make_unique<Action>([this, request = read_request(value, folder)] { send(request); });
  });
  words_.expectation("response", [this](const mote_node& value, const std::string& /*folder*/) {
    return std::make_unique<ResponseExpectation>(latest_, value);
  });
}

void Steps::send(const Request& request) {
  const auto exchange = std::make_shared<Exchange>();
  exchange->request = request;
  latest_ = std::make_shared<Outcome>();
  exchange->deliver = [outcome = latest_](Response response) { *outcome = outcome_of(std::move(response)); };
  site_.router.serve(exchange);
}

}  // namespace mote::web
