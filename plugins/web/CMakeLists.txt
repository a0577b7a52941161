find_package(Threads REQUIRED)
find_path(BEAST_INCLUDE_DIR boost/beast/http/basic_parser.hpp REQUIRED)
find_path(CODEMIRROR_DIR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)
find_file(CHART_JS chart.mjs PATHS /usr/share/javascript/chart.js REQUIRED)

mote_bundle_pages(bundled
  ENTRIES page=page/main.ts page=page/page.css tool=tool/main.ts charts=charts/main.ts ide=ide/main.ts ide=ide/ide.css
  OUTPUTS page.js page.css tool.js charts.js ide.js ide.css
  OPTIONS --alias:codemirror=${CODEMIRROR_DIR} --alias:chart.js=${CHART_JS} --loader:.svg=dataurl --legal-comments=none
  "--banner:js=/*! May include CodeMirror, (c) Marijn Haverbeke and others, and Chart.js, (c) its contributors. MIT licence. */")
foreach(library codemirror chart.js)
  install(FILES /usr/share/doc/libjs-${library}/copyright RENAME copyright.${library}
    DESTINATION share/doc/mote-pack-web COMPONENT web OPTIONAL)
endforeach()

# The example of a pack does not run without that pack.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*/*)
list(FILTER examples INCLUDE REGEX "\\.(tc|tas|ems|btl)$")
list(FILTER examples EXCLUDE REGEX "/primes/[^/]*$")
mote_embed(${bundled} ${CMAKE_CURRENT_SOURCE_DIR}/ui/ide/ide.html ${CMAKE_CURRENT_SOURCE_DIR}/ui/icon.svg ${examples})

# HTTP apart from sockets, which the fuzzer links too.
add_library(web_syntax OBJECT http/message.cpp http/syntax.cpp routes/time_range.cpp)
target_link_libraries(web_syntax PUBLIC mote::abi)
target_include_directories(web_syntax SYSTEM PRIVATE ${BEAST_INCLUDE_DIR})
target_compile_options(web_syntax PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")

mote_add_bundled_pack(web OWN_PACKAGE LIBRARIES web_syntax Threads::Threads SOURCES
  pack.cpp service.cpp steps.cpp
  builtins/charts.cpp builtins/output.cpp builtins/repository.cpp builtins/widgets.cpp
  http/connection.cpp http/listener.cpp http/server.cpp
  programs/callback.cpp programs/controls.cpp programs/endpoint.cpp programs/program.cpp programs/rendering.cpp
  routes/api.cpp routes/assets.cpp routes/compilation.cpp routes/console.cpp routes/files.cpp routes/ide.cpp
  routes/pages.cpp routes/slots.cpp
  site/fetcher.cpp site/files.cpp site/guard.cpp site/history.cpp site/layout.cpp site/router.cpp site/site.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
