find_package(PNG REQUIRED)
find_package(Threads REQUIRED)
find_library(TURBOJPEG_LIBRARY turbojpeg REQUIRED)
find_library(YUV_LIBRARY yuv REQUIRED)
find_library(DRM_LIBRARY drm REQUIRED)
find_path(DRM_INCLUDE_DIR drm_fourcc.h PATH_SUFFIXES libdrm REQUIRED)

# Drawing without a runtime, which the fuzzer, the unit tests and the benchmark link too.
add_library(display_drawing OBJECT drawing/display_text.cpp drawing/graph.cpp drawing/shapes.cpp drawing/surface.cpp
  drawing/text.cpp)
target_link_libraries(display_drawing PUBLIC mote::abi ${YUV_LIBRARY})
target_compile_options(display_drawing PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")

mote_bundle_pages(bundled ENTRIES panel=panel.ts OUTPUTS panel.js)
mote_embed(${bundled} ${CMAKE_CURRENT_SOURCE_DIR}/ui/panel.html)

mote_add_bundled_pack(display OWN_PACKAGE
  LIBRARIES display_drawing PNG::PNG ${TURBOJPEG_LIBRARY} ${DRM_LIBRARY} Threads::Threads SOURCES
  buttons.cpp display.cpp mirror.cpp pack.cpp panel.cpp pictures.cpp program.cpp service.cpp steps.cpp
  builtins/colours.cpp builtins/images.cpp builtins/primitives.cpp builtins/touch.cpp builtins/widgets.cpp
  linux/drm.cpp linux/fbdev.cpp linux/hardware.cpp linux/touch.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
target_include_directories(pack_display SYSTEM PRIVATE ${DRM_INCLUDE_DIR})
install(FILES drawing/FONTS.txt DESTINATION share/doc/mote-pack-display COMPONENT display)
