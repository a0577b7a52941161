// What the builtins share: the way from a handle to its widget.
#pragma once

#include "mote/cpp/failure.hpp"
#include "mote/pack.hpp"
#include "stage.hpp"

namespace mote::lvgl {

BuiltinTable object_builtins();
BuiltinTable widget_builtins();

/// Warns and gives null unless the handle is that of a widget of one of the kinds, or of any if none is named.
Widget* find(Call call, Program& program, Handle handle, std::initializer_list<Kind> kinds = {});

/// Warns and gives 0 if it cannot.
Handle create_widget(Call call, Program& program, Kind kind, Handle parent);

template <Kind Which>
Handle create(Call call, Program& program, Handle parent) {
  return create_widget(call, program, Which, parent);
}

}  // namespace mote::lvgl
