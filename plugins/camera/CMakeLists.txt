find_package(Threads REQUIRED)
find_library(TURBOJPEG_LIBRARY turbojpeg REQUIRED)
find_library(YUV_LIBRARY yuv REQUIRED)
find_library(CAMERA_LIBRARY camera REQUIRED)
find_library(CAMERA_BASE_LIBRARY camera-base REQUIRED)
find_path(CAMERA_INCLUDE_DIR libcamera/camera.h PATH_SUFFIXES libcamera REQUIRED)

# From a frame to a JPEG, which the unit tests and the benchmark link too.
add_library(camera_darkroom OBJECT darkroom.cpp)
target_link_libraries(camera_darkroom PUBLIC mote::abi ${TURBOJPEG_LIBRARY} ${YUV_LIBRARY})

mote_add_bundled_pack(camera OWN_PACKAGE LIBRARIES camera_darkroom ${CAMERA_LIBRARY} ${CAMERA_BASE_LIBRARY} Threads::Threads
  SOURCES builtins.cpp camera.cpp pack.cpp stream.cpp linux/libcamera.cpp sim/scene.cpp)
target_include_directories(pack_camera SYSTEM PRIVATE ${CAMERA_INCLUDE_DIR})
target_compile_options(pack_camera PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
