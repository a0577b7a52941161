find_package(PkgConfig REQUIRED)
pkg_check_modules(AUDIO_NEEDS REQUIRED IMPORTED_TARGET alsa libmpg123>=1.27)
find_package(Threads REQUIRED)
mote_add_bundled_pack(audio OWN_PACKAGE LIBRARIES PkgConfig::AUDIO_NEEDS Threads::Threads SOURCES
  clips.cpp microphone.cpp pack.cpp speaker.cpp wav.cpp linux/alsa.cpp sim/room.cpp sim/words.cpp)
target_compile_options(pack_audio PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
