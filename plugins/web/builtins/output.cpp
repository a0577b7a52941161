// Callbacks, what they send, and what they know of their request.
#include <cmath>

#include "builtins/builtins.hpp"
#include "programs/endpoint.hpp"

namespace mote::web {
namespace {

constexpr std::int32_t most_pages = 16;
constexpr std::size_t most_buttons = 16;

void send(Call call, Program& program, std::string_view text) {
  render(call, program, [&](Rendering& rendering) { rendering.send(text); });
}

/// What the other callbacks send becomes a part of a page, which leaves whole.
void flush(Call call, Program& program) {
  if (Rendering* rendering = program.endpoints.rendering_for(call)) flush_response(*rendering, program.site);
}

void send_file(Call call, Program& program, std::string_view path) {
  render(call, program,
         [&](Rendering& rendering) { rendering.send(program.files().open(std::string(path)).read_all()); });
}

void send_array(Call call, Program& program, Cells values, std::int32_t count) {
  std::string text;
  for (std::size_t index = 0; index < values.clamp(count); ++index) {
    const mote_value value = values.element(index);
    text += concat(index > 0 ? "," : "", std::isnan(to_float(value)) ? 0 : to_int(value));
  }
  send(call, program, concat("[", text, "]"));
}

Rendering& endpoint_of(Call call, Program& program) {
  if (Rendering* rendering = program.endpoints.rendering_for(call)) return *rendering;
  fail("only WebOn has a response of its own");
}

void enter_raw_mode(Call call, Program& program) {
  attempt(call, 0, [&] { return endpoint_of(call, program).is_raw = true; });
}

void write_raw(Call call, Program& program, std::string_view text) {
  attempt(call, 0, [&] {
    Rendering& rendering = endpoint_of(call, program);
    rendering.send(text);
    return rendering.is_raw = true;
  });
}

void keep_alive(Call call, Program& program) {
  attempt(call, 0, [&] { return endpoint_of(call, program).keeps_alive = true; });
}

void add_endpoint(Call call, Program& program, std::int32_t handler, std::string_view path) {
  attempt(call, 0, [&] { return program.add_endpoint(handler, std::string(path)), 0; });
}

std::int32_t number_in(Rendering* rendering) { return rendering != nullptr ? rendering->number : 0; }
std::int32_t handler(Call call, Program& program) { return number_in(program.endpoints.rendering_for(call)); }

std::int32_t page(Call call, Program& program) {
  return number_in(program.widgets.rendering_for(call)) + number_in(program.own_page.rendering_for(call));
}

void describe_request(Call call, Program& program, TextBuffer target) {
  const Rendering* rendering = program.find_rendering(call);
  target.assign(rendering != nullptr ? rendering->exchange->request.target + rendering->exchange->request.body : "");
}

std::int32_t argument(Call call, Program& program, std::string_view name, TextBuffer target) {
  const Rendering* rendering = program.find_rendering(call);
  if (rendering == nullptr) return target.assign("");
  const Request& request = rendering->exchange->request;
  return target.assign(name == "plain" && request.find(name) == nullptr ? request.body : request[name]);
}

void label_page(Call call, Program& program, std::int32_t number, std::string_view label) {
  if (number < 0 || number >= most_pages) return call.warn(concat("the pages are 0 to ", most_pages - 1));
  program.page_labels[number] = label;
}

void add_button(Call call, Program& program, std::string_view url, std::string_view label) {
  if (program.buttons.size() == most_buttons && !program.buttons.contains(std::string(url)))
    return call.warn(concat("a program has at most ", most_buttons, " of these buttons"));
  program.buttons[std::string(url)] = label;
}

void set_card(Program& program, std::int32_t is_on) { program.has_card = is_on != 0; }

constexpr auto builtins = std::array{
    callback<>("WebCall", "", "Sends rows and widgets for the main page, at each refresh."),
    callback<>("WebPage", "", "Sends what the main page gets once, such as charts and scripts."),
    callback<>("WebUI", "", "Sends the widgets of the page that webPage names, at each refresh."),
    callback<>("WebOn", "", "Answers a request for a path that webOn has claimed."),
    function<send>("webSend", "text", "Add to the page or the response. A row is {s}label{m}value{e}."),
    function<flush>("webFlush", "", "In WebOn, let what has been sent so far leave now."),
    function<send_file>("webSendFile", "path", "Add a file's content."),
    function<send_array>("webSendJsonArray", "values, count", "Add the values as a JSON array of integers."),
    function<add_endpoint>(
        "webOn", "handler, path",
        "Have WebOn answer at a path, or with a * at its end at all that start so. Handlers are 1 to 64."),
    function<handler>("webHandler", "", "In WebOn, the handler whose path was asked for."),
    function<argument>(
        "webArg", "name, buffer",
        "Copy an argument of the query or the form, or for \"plain\" the body. Returns its length, or 0."),
    function<enter_raw_mode>("webRawMode", "", "In WebOn: the program writes the whole response, head included."),
    function<write_raw>("webRawWrite", "text", "Add to such a response."),
    function<keep_alive>("webKeepAlive", "", "Keep the connection open after such a response."),
    function<label_page>("webPageLabel", "page, label",
                         "Give a page of WebUI, 0 to 15, a button on the main page, or with no label none."),
    function<page>("webPage", "", "In WebUI, the page that is shown."),
    function<add_button>("webConsoleButton", "url, label", "Add a button to the main page that leads to the URL."),
    function<set_card>("webCard", "on", "0 removes the frame around the program's part of the main page."),
    callback<>("web.page", "", "Sends what the page that webPage names gets once."),
    callback<TextBuffer>("web.set", "text", "Gets the NAME_VALUE of an `sv` argument that starts with no number."),
    function<describe_request>("web.request", "buffer", "Copy the request's path, query and body."),
    intrinsic("_Q", "_Q(global, ...)", "globals",
              "Inside a string literal, it becomes the query of those globals for the command 'TinyC ?'."),
};

}  // namespace

BuiltinTable output_builtins() { return builtins; }

}  // namespace mote::web
