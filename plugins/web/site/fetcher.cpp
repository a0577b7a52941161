#include "site/fetcher.hpp"

#include <algorithm>

#include "mote/services/slots.h"
#include "site/files.hpp"

namespace mote::web {

Fetcher::~Fetcher() {
  const mote_fetch* service = find_service();
  for (const Fetch& fetch : fetches_) {
    if (service != nullptr) service->cancel(service->self, fetch.id);
  }
}

const mote_fetch* Fetcher::find_service() const {
  return host_.find_service<mote_fetch>(MOTE_FETCH_SERVICE, MOTE_FETCH_VERSION);
}

void Fetcher::fetch(const std::string& url, Done done, mote_slot* user) {
  const auto* service = host_.load_service<mote_fetch>(MOTE_FETCH_SERVICE, MOTE_FETCH_VERSION);
  const auto* slots = host_.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  if (service == nullptr || (user != nullptr && slots->find_service(user, MOTE_FETCH_SERVICE, 0) == nullptr))
    return done("a repository needs the pack 'net', which the manifest does not allow", "");
  Fetch& fetch = fetches_.emplace_back(Fetch{this, std::move(done)});
  fetch.id = service->start(service->self, url.c_str(), largest_document, &Fetcher::finish, &fetch);
}

void Fetcher::finish(void* user, const char* problem, const char* bytes, std::size_t count) noexcept {
  const Fetch fetch = std::move(*static_cast<Fetch*>(user));
  fetch.fetcher->fetches_.remove_if([user](const Fetch& other) { return &other == user; });
  fetch.fetcher->host_.guard([&] { fetch.done(problem != nullptr ? problem : "", {bytes, count}); });
}

void Fetcher::check_service() {
  while (!fetches_.empty() && find_service() == nullptr) finish(&fetches_.front(), "the pack 'net' has gone", "", 0);
}

std::string url_within(std::string folder, const std::string& name) {
  if (name.empty() || std::ranges::count(split(name, '/'), "..") > 0)
    throw Refusal(400, "'", name, "' is no file of the repository");
  if (!folder.ends_with('/')) folder += '/';
  return folder + url_escaped(name);
}

}  // namespace mote::web
