find_package(Threads REQUIRED)
find_path(BEAST_INCLUDE_DIR boost/beast/http/basic_parser.hpp REQUIRED)
include(ui/assets.cmake)

# HTTP apart from sockets, which the fuzzer links too.
add_library(web_syntax OBJECT http/message.cpp http/syntax.cpp routes/time_range.cpp)
target_link_libraries(web_syntax PUBLIC mote::abi)
target_include_directories(web_syntax SYSTEM PRIVATE ${BEAST_INCLUDE_DIR})
target_compile_options(web_syntax PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")

mote_add_bundled_pack(web OWN_PACKAGE LIBRARIES web_syntax Threads::Threads SOURCES
  pack.cpp service.cpp steps.cpp
  builtins/charts.cpp builtins/output.cpp builtins/repository.cpp builtins/widgets.cpp
  http/connection.cpp http/listener.cpp http/server.cpp
  programs/callback.cpp programs/controls.cpp programs/program.cpp programs/rendering.cpp
  routes/api.cpp routes/assets.cpp routes/compilation.cpp routes/console.cpp routes/files.cpp routes/ide.cpp
  routes/pages.cpp routes/slots.cpp
  site/fetcher.cpp site/files.cpp site/guard.cpp site/history.cpp site/layout.cpp site/router.cpp site/site.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
