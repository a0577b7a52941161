#include "curl/service.hpp"

namespace mote::net {

FetchService::FetchService(Host host, Http& http)
    : http_(http),
      table_{sizeof table_, this,
             [](void* self, const char* url, std::size_t largest, mote_fetch_action done, void* user) {
               return static_cast<FetchService*>(self)->start(url, largest, done, user);
             },
             [](void* self, mote_id id) { static_cast<FetchService*>(self)->wanted_.erase(id); }} {
  host.offer_service(MOTE_FETCH_SERVICE, MOTE_FETCH_VERSION, &table_);
}

mote_id FetchService::start(const char* url, std::size_t largest, mote_fetch_action done, void* user) {
  constexpr Duration connect_limit = std::chrono::seconds(10);
  const mote_id id = *wanted_.insert(++last_id_).first;
  const auto body = std::make_shared<std::string>();
  const auto take = [this, id, body, largest](std::string_view bytes) {
    return body->append(bytes).size() <= largest && wanted_.contains(id);
  };
  http_.send({.url = url, .connect_limit = connect_limit, .take = take}, [=, this](const HttpResult& result) {
    std::string problem = result.problem;
    if (problem.empty() && !result.is_success()) problem = concat("the server answers with status ", result.status);
    if (body->size() > largest) problem = concat("it has more than ", largest, " bytes");
    if (wanted_.erase(id) > 0) done(user, problem.empty() ? nullptr : problem.c_str(), body->data(), body->size());
  });
  return id;
}

}  // namespace mote::net
