#include "scene.hpp"

#include "layout.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::lvgl {
namespace {

constexpr std::size_t most_objects = 1024;
constexpr int deepest_nesting = 32;
constexpr std::size_t most_events = 64;
constexpr Box everywhere{0, 0, farthest, farthest};

int depth_of(const Widget* widget) {
  int depth = 0;
  for (; widget != nullptr; widget = widget->parent) ++depth;
  return depth;
}

const Widget* root_of(const Widget& widget) { return widget.parent != nullptr ? root_of(*widget.parent) : &widget; }

}  // namespace

std::optional<Transition> Transition::decode(std::int32_t number) {
  constexpr std::array<Point, 4> directions{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};
  if (number < 1 || number > 14) return std::nullopt;
  if (number <= 4) return Transition{directions.at(number - 1), false, true};
  if (number <= 8) return Transition{directions.at(number - 5), true, true};
  if (number <= 10) return Transition{};
  return Transition{directions.at(number - 11), true, false};
}

Scene::Scene(Damage& damage, std::function<void()> wake)
    : damage_(damage), wake_(std::move(wake)), shown_(&widgets_.try_emplace(0, Kind::screen, Point{}).first->second) {}

Widget* Scene::find(Handle handle) {
  if (handle == 0) return shown_;
  const auto entry = widgets_.find(handle);
  return entry != widgets_.end() ? &entry->second : nullptr;
}

Handle Scene::next_handle() {
  if (last_handle_ == std::numeric_limits<Handle>::max()) fail("all handles have been used; restart the program");
  return ++last_handle_;
}

Widget& Scene::create(Kind kind, Widget* parent, Point screen) {
  if (widgets_.size() > most_objects)
    fail("the program has ", most_objects, " objects, which is the limit; delete some with lvglDelete");
  if (depth_of(parent) > deepest_nesting)
    fail("objects nest at most ", deepest_nesting, " deep; choose a parent that is nearer to the screen");
  const Handle handle = next_handle();
  Widget& widget = widgets_.try_emplace(handle, kind, screen).first->second;
  widget.handle = handle;
  widget.parent = parent;
  if (parent != nullptr) parent->children.push_back(&widget);
  mark_changed(widget);
  return widget;
}

void Scene::remove(Widget& widget) {
  if (&widget == shown_ || &widget == leaving_) show(&widget == shown_ ? widgets_.at(0) : *shown_, {}, {});
  if (root_of(widget) == shown_) {
    damage_.add(widget.placed.bounds);
    wake_();
  }
  if (widget.parent != nullptr) std::erase(widget.parent->children, &widget);
  erase(widget);
}

void Scene::erase(Widget& widget) {
  for (Widget* child : widget.children) erase(*child);
  widgets_.erase(widgets_.find(widget.handle));
}

void Scene::show(Widget& screen, std::optional<Transition> transition, Motion motion) {
  leaving_ = transition ? shown_ : nullptr;
  shown_ = &screen;
  transition_ = transition.value_or(Transition{});
  motion_ = motion;
  damage_.add(everywhere);
  wake_();
}

void Scene::mark_changed(Widget& widget) {
  widget.has_changed = true;
  if (root_of(widget) == shown_) wake_();
}

bool Scene::set_value(Widget& widget, std::int32_t value, Motion motion) {
  Level& level = widget.level;
  value = level.range.clamp(value);
  if (value == level.value) return false;
  level.value = value;
  level.shown_at_start = level.shown;
  level.motion = motion;
  if (motion.length == Time{}) level.shown = level.range.share(value);
  mark_changed(widget);
  return true;
}

void Scene::report(const Widget& widget, EventCode code) {
  if (!widget.wanted_events[0] && !widget.wanted_events[static_cast<std::size_t>(code)]) return;
  if (events_.size() == most_events) events_.pop_front();
  events_.push_back({widget.handle, code});
}

bool Scene::take_event() {
  if (events_.empty()) return false;
  event_ = events_.front();
  events_.pop_front();
  return true;
}

bool Scene::animate(Time now) {
  if (leaving_ != nullptr) {
    damage_.add(everywhere);
    progress_ = motion_.progress(now);
    if (progress_ >= 1) leaving_ = nullptr;
  }
  bool goes_on = leaving_ != nullptr;
  for (auto& [handle, widget] : widgets_) {
    Level& level = widget.level;
    const double progress = level.motion.progress(now);
    const double shown = std::lerp(level.shown_at_start, level.range.share(level.value), progress);
    widget.has_changed |= shown != level.shown;
    level.shown = shown;
    goes_on |= progress < 1;
  }
  return goes_on;
}

void Scene::lay_out(Point size, Font& font) {
  lvgl::lay_out(*shown_, size, font, damage_);
  if (leaving_ != nullptr) lvgl::lay_out(*leaving_, size, font, damage_);
}

void Scene::paint(const Patch& patch) const {
  if (leaving_ == nullptr) return paint_screen(patch, *shown_);
  const Point whole{transition_.direction.x * shown_->placed.size.x, transition_.direction.y * shown_->placed.size.y};
  const Point done{static_cast<int>(whole.x * progress_), static_cast<int>(whole.y * progress_)};
  const Point old_shift = transition_.moves_old ? done : Point{};
  const Point new_shift = transition_.moves_new ? Point{done.x - whole.x, done.y - whole.y} : Point{};
  // The screen that moves lies on top.
  if (!transition_.moves_old) paint_passing_screen(patch, *leaving_, old_shift, 1);
  paint_passing_screen(patch, *shown_, new_shift, transition_.direction == Point{} ? progress_ : 1);
  if (transition_.moves_old) paint_passing_screen(patch, *leaving_, old_shift, 1);
}

}  // namespace mote::lvgl
