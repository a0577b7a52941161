// Puts programs' scenes on the display's canvas, and hands them its touches.
#pragma once

#include "mote/cpp/host.hpp"
#include "mote/services/canvas.h"
#include "touch.hpp"

namespace mote::lvgl {

class Program;

class Stage : public PackState {
 public:
  explicit Stage(Host table);
  ~Stage() override;

  /// A program's objects lie above those of the programs that have entered before it.
  void enter(Program& program);
  /// Draws the program's last picture.
  void leave(Program& program);
  void request_frame();

  [[nodiscard]] const mote_canvas& canvas() const { return *canvas_; }
  [[nodiscard]] Point size() const;
  Damage& damage() { return damage_; }

 private:
  template <auto Method, class... Arguments>
  static void notify(void* user, Arguments... arguments);

  void frame();
  void touch(bool is_down, std::int32_t x, std::int32_t y);
  void redraw_all();
  void image_changed(mote_slot* slot, std::int32_t number);

  void press(Point place);
  void draw();
  void draw_area(const mote_surface& screen, const Box& area, Deadline deadline);
  void warn_once(const std::string& cause);

  Host host_;
  const mote_canvas* canvas_;
  Font font_;
  mote_id listener_ = 0;
  std::vector<Program*> programs_;
  Damage damage_;
  /// What Cairo draws on: in 24 bits, so that overlapping soft edges are rounded only once.
  std::vector<std::uint32_t> sheet_;
  std::optional<Press> press_;
  std::optional<Point> finger_;
  /// Takes a stopped program's objects from among those of the others.
  Timer sweep_{host_, [this] { redraw_all(); }};
  bool is_frame_due_ = false;
  bool has_warned_ = false;
};

class Program : public SlotState {
 public:
  Program(const Slot& slot, Stage& stage);
  ~Program() override;

  void start();
  [[nodiscard]] bool is_started() const { return is_started_; }
  [[nodiscard]] mote_slot* slot() const { return slot_.handle(); }
  [[nodiscard]] Stage& stage() const { return stage_; }
  Scene& scene() { return scene_; }

  /// These throw a Failure if there is no such picture.
  void show_file(Widget& widget, const std::string& path);
  void show_image(Widget& widget, std::int32_t number);
  /// Copies one of the program's images anew to the canvases that show it.
  void refresh_image(std::int32_t number);

 private:
  Slot slot_;
  Stage& stage_;
  Scene scene_;
  bool is_started_ = false;
};

}  // namespace mote::lvgl
