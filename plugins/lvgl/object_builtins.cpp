// The builtins that apply to all objects, and those for screens and events.
#include "builtins.hpp"

namespace mote::lvgl {

Widget* find(Call call, Program& program, Handle handle, std::initializer_list<Kind> kinds) {
  if (!program.is_started()) {
    call.warn("there is no screen for objects yet; call lvglInit first");
    return nullptr;
  }
  Widget* const widget = program.scene().find(handle);
  if (widget == nullptr) {
    call.warn(concat("there is no object ", handle, ": it has been deleted, or this program has never made it"));
    return nullptr;
  }
  if (kinds.size() == 0 || std::ranges::find(kinds, widget->kind) != kinds.end()) return widget;
  std::string wanted;
  for (const Kind kind : kinds) wanted += concat(wanted.empty() ? "" : " or ", name_of(kind));
  call.warn(concat("object ", handle, " is ", name_of(widget->kind), "; this call takes ", wanted));
  return nullptr;
}

Handle create_widget(Call call, Program& program, Kind kind, Handle parent) {
  Widget* const above = find(call, program, parent);
  if (above == nullptr) return 0;
  return attempt(call, 0, [&] {
    return program.scene().create(kind, kind == Kind::screen ? nullptr : above, program.stage().size()).handle;
  });
}

namespace {

constexpr std::size_t longest_text = 4096;
constexpr std::int32_t longest_transition = 60'000;  // milliseconds

bool init(Program& program) {
  program.start();
  return true;
}

bool is_active(Program& program) { return program.is_started(); }

bool delete_object(Call call, Program& program, Handle handle) {
  Widget* const widget = find(call, program, handle);
  if (widget == nullptr) return false;
  if (handle == 0) {
    call.warn("the handle 0 cannot be deleted; lvglClean(0) empties the screen");
    return false;
  }
  program.scene().remove(*widget);
  return true;
}

bool clean(Call call, Program& program, Handle handle) {
  Widget* const widget = find(call, program, handle);
  if (widget == nullptr) return false;
  while (!widget->children.empty()) program.scene().remove(*widget->children.back());
  return true;
}

template <class Edit>
void restyle(Call call, Program& program, Handle handle, const Edit& edit) {
  Widget* const widget = find(call, program, handle);
  if (widget == nullptr) return;
  Style style = widget->style;
  edit(style);
  program.scene().change(*widget, widget->style, style);
}

void set_position(Call call, Program& program, Handle handle, std::int32_t x, std::int32_t y) {
  restyle(call, program, handle, [&](Style& style) { style.offset = {as_place(x), as_place(y)}; });
}

void set_size(Call call, Program& program, Handle handle, std::int32_t width, std::int32_t height) {
  restyle(call, program, handle, [&](Style& style) {
    style.width = Extent::decode(width);
    style.height = Extent::decode(height);
  });
}

void align(Call call, Program& program, Handle handle, std::int32_t alignment, std::int32_t x, std::int32_t y) {
  restyle(call, program, handle, [&](Style& style) {
    style.align = alignment;
    style.offset = {as_place(x), as_place(y)};
  });
}

void rotate(Call call, Program& program, Handle handle, std::int32_t tenths) {
  restyle(call, program, handle, [&](Style& style) { style.rotation = tenths % 3600; });
}

void set_background(Call call, Program& program, Handle handle, std::int32_t colour) {
  restyle(call, program, handle, [&](Style& style) {
    style.background = as_colour(colour);
    style.background_opacity = opaque;
  });
}

void set_text_colour(Call call, Program& program, Handle handle, std::int32_t colour) {
  restyle(call, program, handle, [&](Style& style) { style.text_colour = as_colour(colour); });
}

void set_font(Call call, Program& program, Handle handle, std::int32_t size) {
  restyle(call, program, handle, [&](Style& style) { style.type = TypeSize::nearest(size); });
}

void set_property(Call call, Program& program, Handle handle, std::int32_t property, std::int32_t value) {
  Widget* const widget = find(call, program, handle);
  if (widget == nullptr) return;
  const auto look = [&] { return std::tuple(widget->style, widget->pen, widget->dial); };
  const auto before = look();
  if (!widget->set_property(property, value))
    call.warn(concat("the style property ", property, " has no effect in mote; docs/lvgl.md lists those that do"));
  if (look() != before) program.scene().mark_changed(*widget);
}

void set_text(Call call, Program& program, Handle handle, std::string_view bytes) {
  Widget* const widget = find(call, program, handle, {Kind::label, Kind::checkbox});
  if (widget == nullptr) return;
  std::string text = call.host().decode_text(bytes.substr(0, longest_text));
  if (text != widget->text) widget->paragraph = {};
  program.scene().change(*widget, widget->text, std::move(text));
}

void enable_event(Call call, Program& program, Handle handle, std::int32_t code) {
  Widget* const widget = find(call, program, handle);
  if (widget != nullptr && code >= 0 && std::cmp_less(code, widget->wanted_events.size()))
    widget->wanted_events.set(code);
}

bool take_event(Program& program) { return program.scene().take_event(); }
Handle event_object(Program& program) { return program.scene().event().object; }
std::int32_t event_code(Program& program) { return static_cast<std::int32_t>(program.scene().event().code); }

Handle create_screen(Call call, Program& program) { return create_widget(call, program, Kind::screen, 0); }

void pass_to_screen(Call call, Program& program, Handle handle, std::int32_t transition, std::int32_t milliseconds) {
  Widget* const screen = find(call, program, handle, {Kind::screen});
  if (screen == nullptr || screen == &program.scene().shown()) return;
  const std::chrono::milliseconds length(std::clamp(milliseconds, 0, longest_transition));
  program.scene().show(*screen, milliseconds > 0 ? Transition::decode(transition) : std::nullopt,
                       {call.host().now(), length});
}

void load_screen(Call call, Program& program, Handle handle) { pass_to_screen(call, program, handle, 0, 0); }

constexpr auto builtins = std::array{
    function<init>("lvglInit", "", "Take over the screen for widgets, before any other lvgl call. Returns 1."),
    function<is_active>("lvglActive", "", "1 if this program has called lvglInit."),
    function<create<Kind::object>>("lvglObj", "parent",
                                   "Create a container in a parent, or in the screen for 0. Returns its handle, or 0."),
    function<create<Kind::label>>("lvglLabel", "parent", "Create a label. Returns its handle, or 0."),
    function<create<Kind::button>>("lvglButton", "parent",
                                   "Create a button, whose caption is a label in it. Returns its handle, or 0."),
    function<delete_object>("lvglDelete", "h", "Delete an object and all that is in it. Returns 1, or 0."),
    function<clean>("lvglClean", "h", "Delete all that is in an object. Returns 1, or 0."),
    function<set_position>("lvglSetPos", "h, x, y",
                           "Place an object, from its parent's top left corner or from where it is aligned."),
    function<set_size>("lvglSetSize", "h, w, ht", "Set an object's width and height."),
    function<align>("lvglAlign", "h, align, dx, dy",
                    "Align an object in its parent: 1 to 3 along the top, 4 to 6 along the bottom, 7 left, 8 right, "
                    "9 in the centre."),
    function<rotate>("lvglRotate", "h, deci_deg", "Turn an object about its centre, in tenths of a degree."),
    function<set_text>("lvglSetText", "h, text", "Set the text of a label or a checkbox."),
    function<set_font>("lvglSetFont", "h, size",
                       "Set the size of text in an object: the nearest of 10, 14, 20 and 28."),
    function<set_background>("lvglSetBgColor", "h, rgb888", "Give an object an opaque background."),
    function<set_text_colour>("lvglSetTextColor", "h, rgb888", "Set the colour of text in an object."),
    function<set_property>(
        "lvglSetStyleInt", "h, prop, val",
        "Set a style property by LVGL's number, such as 120 radius, 56 border width or 112 opacity."),
    function<enable_event>("lvglEventEnable", "h, filter", "Queue an object's events of one code, or all for 0."),
    function<take_event>("lvglEvent", "", "Take the next event from the queue. Returns 1, or 0 if there is none."),
    function<event_object>("lvglEventObj", "", "The handle of the object of the event that was taken last."),
    function<event_code>("lvglEventCode", "", "That event's code, such as 10 clicked or 35 value changed."),
    function<create_screen>("lvglScreenCreate", "", "Create a screen that is not shown yet. Returns its handle, or 0."),
    function<load_screen>("lvglScreenLoad", "screen", "Show a screen."),
    function<pass_to_screen>("lvglScreenLoadAnim", "screen, anim, ms",
                             "Show a screen with a transition, such as 5 move left, 6 move right or 9 fade in."),
};

}  // namespace

BuiltinTable object_builtins() { return builtins; }

}  // namespace mote::lvgl
