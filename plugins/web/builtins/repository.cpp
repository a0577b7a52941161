// The widget that offers the files of a repository. The device fetches them, so the browser loads nothing from outside.
#include "builtins/builtins.hpp"
#include "mote/cpp/html.hpp"
#include "mote/cpp/json_path.hpp"
#include "site/layout.hpp"

namespace mote::web {
namespace {

constexpr Duration retry_time = std::chrono::seconds(30);
constexpr Duration fresh_time = std::chrono::hours(1);
constexpr std::size_t most_catalogues = 16;

/// One use of the widget.
struct Offer {
  std::weak_ptr<Catalogue> catalogue;
  Program* program;  // which lives as long as that
  std::string url;
  std::string key;
  std::string destination;
};

void take_list(const Offer& offer, const std::string& problem, std::string_view json) {
  const auto catalogue = offer.catalogue.lock();
  if (!catalogue) return;
  std::vector<Catalogue::Entry> entries;
  for (const std::string& entry : elements_of(offer.program->site.host.decode_text(json), offer.key))
    entries.push_back({find_in_json(entry, "label").value_or(""), find_in_json(entry, "filename").value_or("")});
  const bool has_failed = !problem.empty() || entries.empty();
  catalogue->next_try = offer.program->site.host.now() + (has_failed ? retry_time : fresh_time);
  catalogue->problem = "";
  if (!has_failed) {
    catalogue->entries = std::move(entries);
  } else if (catalogue->entries.empty()) {
    catalogue->problem = "cannot get the list: " + (problem.empty() ? concat("it has no '", offer.key, "'") : problem);
  }
}

void set_choice(const Offer& offer, const Control& control, std::int32_t index, bool is_saved) {
  offer.program->controls.write(control, make_value(index));
  offer.program->tell("web.chosen",
                      std::array{make_value(control.global), make_value(index), make_value(is_saved ? 1 : 0)});
}

/// The variable changes last, so that a program which watches it finds the new file.
void take_file(const Offer& offer, const Control& control, std::int32_t index, const std::string& problem,
               std::string_view bytes) {
  const auto catalogue = offer.catalogue.lock();
  if (!catalogue || catalogue->coming != index) return;
  catalogue->coming.reset();
  try {
    if (!problem.empty()) fail(problem);
    offer.program->files().write(offer.destination, bytes);
    set_choice(offer, control, index, true);
  } catch (const Failure& failure) {
    catalogue->problem = concat("cannot get ", offer.destination, ": ", failure.what());
  }
}

void choose(const Offer& offer, const Control& control, std::int32_t index) {
  Catalogue& catalogue = *offer.catalogue.lock();
  if (index < 0 || index >= std::ssize(catalogue.entries)) throw Refusal(400, "the list has no entry ", index);
  const std::string& file = catalogue.entries[index].file;
  catalogue.problem = "";
  catalogue.coming.reset();
  if (file.empty() || offer.destination.empty()) return set_choice(offer, control, index, false);
  const std::string url = url_within(offer.url.substr(0, offer.url.rfind('/', offer.url.find('?'))), file);
  catalogue.coming = index;
  offer.program->site.fetcher.fetch(url, std::bind_front(take_file, offer, std::cref(control), index),
                                    offer.program->slot.handle());
}

void show(Call call, Program& program, Global<std::int32_t> /*variable*/, std::string_view label, std::string_view url,
          std::string_view key, std::string_view destination) {
  render(call, program, [&](Rendering& rendering) {
    const std::string name = concat(url, " ", key);
    if (program.catalogues.size() == most_catalogues && !program.catalogues.contains(name))
      fail("a program has at most ", most_catalogues, " repositories");
    std::shared_ptr<Catalogue>& catalogue = program.catalogues[name];
    if (!catalogue) catalogue = std::make_shared<Catalogue>();
    const Offer offer{catalogue, &program, std::string(url), std::string(key), std::string(destination)};
    if (catalogue->next_try <= program.site.host.now()) {
      catalogue->next_try = Duration::max();
      program.site.fetcher.fetch(offer.url, std::bind_front(take_list, offer), program.slot.handle());
    }

    Control& control = control_of(call, program);
    control.intercept = std::bind_front(choose, offer, std::cref(control));
    Options options;
    for (const Catalogue::Entry& entry : catalogue->entries)
      options.emplace_back(options.size(), html_text(entry.label));
    const std::int32_t chosen = catalogue->coming.value_or(control.storage.cell(0));
    if (options.empty()) options.emplace_back(chosen, catalogue->problem.empty() ? "Loading…" : "Not available");
    rendering.send_block(pulldown(program.number_of(control), label, options, chosen) +
                         (catalogue->problem.empty() ? "" : notice(catalogue->problem)));
  });
}

constexpr auto builtins = std::array{
    function<show>(
        "webRepoPulldown", "variable, label, url, key, path",
        "Show the list under a key of a JSON index. The chosen entry's file is saved at the path, unless that "
        "is empty, and then the global gets its index."),
    callback<std::int32_t, std::int32_t, std::int32_t>("web.chosen", "global, index, is_saved",
                                                       "Runs then, with the global's number."),
};

}  // namespace

BuiltinTable repository_builtins() { return builtins; }

}  // namespace mote::web
