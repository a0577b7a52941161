#include "stage.hpp"

#include <set>

#include "mote/cpp/failure.hpp"
#include "pictures.hpp"

namespace mote::lvgl {
namespace {

/// For all the files that one program shows: 64 MB.
constexpr std::int64_t most_picture_pixels = 4096 * 4096;
/// All programs wait while a frame is drawn, and the heaviest objects could take minutes together.
constexpr std::chrono::seconds longest_frame{2};

const mote_canvas* find_canvas(Host host) {
  const auto* canvas = host.find_service<mote_canvas>(MOTE_CANVAS_SERVICE, MOTE_CANVAS_VERSION);
  if (canvas == nullptr) fail("the pack 'display' offers no canvas; install the one of this version of mote");
  return canvas;
}

std::uint16_t to_rgb565(std::uint32_t pixel) {
  return static_cast<std::uint16_t>((pixel >> 8 & 0xF800) | (pixel >> 5 & 0x07E0) | (pixel >> 3 & 0x001F));
}

}  // namespace

template <auto Method, class... Arguments>
void Stage::notify(void* user, Arguments... arguments) {
  auto& self = *static_cast<Stage*>(user);
  self.host_.guard([&] { (self.*Method)(arguments...); });
}

Stage::Stage(Host table)
    : host_(table),
      canvas_(find_canvas(table)),
      font_(checked_setting("font", [&] { return Font(table.setting("font").value_or("")); })) {
  const mote_canvas_listener listener{sizeof listener,
                                      this,
                                      notify<&Stage::frame>,
                                      notify<&Stage::touch>,
                                      notify<&Stage::redraw_all>,
                                      notify<&Stage::image_changed>};
  listener_ = canvas_->listen(canvas_->self, &listener);
}

Stage::~Stage() { canvas_->forget(canvas_->self, listener_); }

Point Stage::size() const {
  const mote_surface screen = canvas_->screen(canvas_->self);
  return {as_length(screen.width), as_length(screen.height)};
}

void Stage::enter(Program& program) {
  programs_.push_back(&program);
  request_frame();
}

void Stage::leave(Program& program) {
  if (press_ && &press_->scene() == &program.scene()) press_.reset();
  host_.guard([&] {
    // No notice has come yet of what was drawn into images since the last frame.
    std::set<std::int32_t> images;
    for (const auto& [handle, widget] : program.scene().widgets())
      if (widget.image.slot) images.insert(*widget.image.slot);
    for (const std::int32_t number : images)
      if (canvas_->image(canvas_->self, program.slot(), number).pixels != nullptr) program.refresh_image(number);
    program.scene().animate(Time::max());
    draw();
  });
  std::erase(programs_, &program);
  if (programs_.empty()) {
    sheet_ = std::vector<std::uint32_t>();
  } else {
    // Not at once: when all programs stop together, the last picture has the objects of all.
    sweep_.start(host_.now() + std::chrono::milliseconds(10));
  }
}

void Stage::request_frame() {
  if (!std::exchange(is_frame_due_, true)) canvas_->request_frame(canvas_->self);
}

void Stage::frame() {
  if (!std::exchange(is_frame_due_, false) || programs_.empty()) return;
  for (Program* program : programs_)
    if (program->scene().animate(host_.now())) request_frame();
  draw();
}

void Stage::draw() {
  const Point whole = size();
  for (Program* program : programs_) program->scene().lay_out(whole, font_);
  const mote_surface screen = canvas_->screen(canvas_->self);
  const Deadline deadline = Deadline::clock::now() + longest_frame;
  for (const Box& box : damage_.take()) {
    const Box area = box.within(Box::of_size(whole));
    if (area.is_empty() || screen.pixels == nullptr) continue;
    draw_area(screen, area, deadline);
    canvas_->damage(canvas_->self, area.left, area.top, area.width(), area.height());
  }
}

void Stage::draw_area(const mote_surface& screen, const Box& area, Deadline deadline) {
  sheet_.resize(static_cast<std::size_t>(screen.width) * screen.height);
  // An error stays with a surface and its context, so neither is kept for another frame.
  const Surface surface(cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(sheet_.data()),
                                                            CAIRO_FORMAT_RGB24, screen.width, screen.height,
                                                            4 * screen.width));
  const Owned<cairo_t, cairo_destroy> context(cairo_create(surface.get()));
  cairo_t* const cairo = context.get();
  cairo_rectangle(cairo, area.left, area.top, area.width(), area.height());
  cairo_clip(cairo);
  cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
  cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
  set_colour(cairo, theme::screen);
  cairo_paint(cairo);
  for (Program* program : programs_) program->scene().paint({cairo, area, deadline});
  cairo_surface_flush(surface.get());
  if (const cairo_status_t status = cairo_status(cairo); status != CAIRO_STATUS_SUCCESS)
    warn_once(concat("Cairo reports: ", cairo_status_to_string(status)));
  if (Deadline::clock::now() > deadline)
    warn_once(concat("it took more than ", longest_frame.count(), " s to draw; use fewer or smaller objects"));

  for (int y = area.top; y < area.bottom; ++y) {
    const std::size_t start = static_cast<std::size_t>(y) * screen.width + area.left;
    const std::uint32_t* const row = sheet_.data() + start;
    std::transform(row, row + area.width(), screen.pixels + start, to_rgb565);
  }
}

void Stage::warn_once(const std::string& cause) {
  if (!std::exchange(has_warned_, true)) host_.log(MOTE_LOG_WARNING, "a frame of widgets is incomplete: " + cause);
}

void Stage::redraw_all() {
  damage_.add(Box::of_size(size()));
  if (!programs_.empty()) request_frame();
}

void Stage::image_changed(mote_slot* slot, std::int32_t number) {
  for (Program* program : programs_)
    if (program->slot() == slot) program->refresh_image(number);
}

void Stage::touch(bool is_down, std::int32_t x, std::int32_t y) {
  const Point place{as_place(x), as_place(y)};
  const std::optional<Point> before = std::exchange(finger_, is_down ? std::optional(place) : std::nullopt);
  // Objects may have been made or moved since the last frame.
  for (Program* program : programs_) program->scene().lay_out(size(), font_);
  if (is_down && !before) return press(place);
  if (!press_) return;
  if (!is_down) {
    press_->release();
    press_.reset();
  } else if (before != place) {
    press_->move(place);
  }
}

void Stage::press(Point place) {
  for (auto program = programs_.rbegin(); program != programs_.rend(); ++program) {
    Scene& scene = (*program)->scene();
    if (scene.is_in_transition()) return;
    Widget& screen = scene.shown();
    Widget* widget = widget_at(screen, place);
    if (widget == nullptr && (screen.wanted_events.any() || screen.style.background_opacity == opaque))
      widget = &screen;
    if (widget == nullptr) continue;
    press_.emplace(host_, scene, *widget, place);
    return;
  }
}

Program::Program(const Slot& slot, Stage& stage)
    : slot_(slot), stage_(stage), scene_(stage.damage(), [&stage] { stage.request_frame(); }) {}

Program::~Program() {
  if (is_started_) stage_.leave(*this);
}

void Program::start() {
  if (!std::exchange(is_started_, true)) stage_.enter(*this);
}

void Program::show_file(Widget& widget, const std::string& path) {
  std::int64_t room = most_picture_pixels;
  for (const auto& [handle, other] : scene_.widgets())
    if (&other != &widget && !other.image.slot) room -= other.image.size().x * other.image.size().y;
  Picture picture = load_picture(slot_, stage_.canvas(), path, room);
  widget.image.slot.reset();
  scene_.change(widget, widget.image.picture, std::move(picture));
}

void Program::show_image(Widget& widget, std::int32_t number) {
  if (stage_.canvas().image(stage_.canvas().self, slot(), number).pixels == nullptr)
    fail("the image slot ", number, " is empty; pass what imgCreate or dspLoadImage has returned");
  widget.image.slot = number;
  refresh_image(number);
}

void Program::refresh_image(std::int32_t number) {
  const mote_canvas& canvas = stage_.canvas();
  Picture picture;
  for (auto& [handle, widget] : scene_.widgets()) {
    if (widget.image.slot != number) continue;
    if (!picture) picture = copy_picture(canvas.image(canvas.self, slot(), number));
    scene_.change(widget, widget.image.picture, picture);
  }
}

}  // namespace mote::lvgl
