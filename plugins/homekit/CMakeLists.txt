find_package(nlohmann_json 3 REQUIRED)
find_package(Threads REQUIRED)
find_path(BEAST_INCLUDE_DIR boost/beast/http/basic_parser.hpp REQUIRED)

# The protocol without a runtime or a socket, which the fuzzer and the unit tests link too.
add_library(homekit_stack OBJECT wire/frames.cpp wire/http.cpp wire/requests.cpp wire/setup_code.cpp wire/tlv8.cpp
  crypto/keys.cpp crypto/srp.cpp security/exchanges.cpp security/records.cpp
  model/bridge.cpp model/descriptor.cpp model/documents.cpp model/profiles.cpp
  server/characteristics.cpp server/pairings.cpp server/server.cpp server/session.cpp)
target_link_libraries(homekit_stack PUBLIC pairing PRIVATE nlohmann_json::nlohmann_json)
target_include_directories(homekit_stack SYSTEM PRIVATE ${BEAST_INCLUDE_DIR})
target_compile_options(homekit_stack PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")

mote_add_bundled_pack(homekit OWN_PACKAGE LIBRARIES homekit_stack Threads::Threads SOURCES pack.cpp
  runtime/administration.cpp runtime/builtins.cpp runtime/hub.cpp runtime/machine.cpp runtime/port.cpp
  runtime/program.cpp runtime/steps.cpp)
