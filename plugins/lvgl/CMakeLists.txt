find_package(PkgConfig REQUIRED)
pkg_check_modules(LVGL_DRAWING REQUIRED IMPORTED_TARGET cairo freetype2)
mote_add_bundled_pack(lvgl OWN_PACKAGE LIBRARIES PkgConfig::LVGL_DRAWING ${CMAKE_DL_LIBS} SOURCES
  font.cpp layout.cpp object_builtins.cpp pack.cpp paint.cpp pictures.cpp scene.cpp stage.cpp touch.cpp
  widget.cpp widget_builtins.cpp)
