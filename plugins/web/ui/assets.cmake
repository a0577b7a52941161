# Bundles the scripts and styles with Debian's CodeMirror and Chart.js, and writes assets.cpp, which includes them.
find_program(ESBUILD esbuild REQUIRED)
find_path(CODEMIRROR_DIR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)
find_file(CHART_JS chart.mjs PATHS /usr/share/javascript/chart.js REQUIRED)

set(ui ${CMAKE_CURRENT_LIST_DIR})
set(bundled page.js page.css tool.js charts.js ide.js ide.css)
list(TRANSFORM bundled PREPEND ${CMAKE_CURRENT_BINARY_DIR}/assets/)
file(GLOB_RECURSE inputs CONFIGURE_DEPENDS ${ui}/*.ts ${ui}/*.css)
add_custom_command(OUTPUT ${bundled}
  COMMAND ${ESBUILD} page=page/main.ts page=page/page.css tool=tool/main.ts charts=charts/main.ts ide=ide/main.ts
    ide=ide/ide.css --bundle --minify --target=es2020 --charset=utf8 --log-level=warning --legal-comments=none --loader:.svg=dataurl
    "--banner:js=/*! May include CodeMirror, (c) Marijn Haverbeke and others, and Chart.js, (c) its contributors. MIT licence. */"
    --alias:codemirror=${CODEMIRROR_DIR} --alias:chart.js=${CHART_JS} --outdir=${CMAKE_CURRENT_BINARY_DIR}/assets
  WORKING_DIRECTORY ${ui} DEPENDS ${inputs} COMMENT "Bundling the pages' scripts and styles" VERBATIM)

# The example of a pack does not run without that pack.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*/*.tc)
list(FILTER examples EXCLUDE REGEX "/primes/[^/]*$")

set(files ${bundled} ${ui}/ide/ide.html ${ui}/icon.svg ${examples})
foreach(file ${files})
  get_filename_component(name ${file} NAME)
  if(file IN_LIST examples)
    set(name examples/${name})
  endif()
  string(MAKE_C_IDENTIFIER ${name} symbol)
  string(APPEND definitions "asm(\".pushsection .rodata; ${symbol}: .incbin \\\"${file}\\\"; ${symbol}_end: .popsection\");\n"
    "extern \"C\" [[gnu::visibility(\"hidden\")]] const char ${symbol}[], ${symbol}_end[];  // NOLINT\n")
  string(APPEND rows "      {\"${name}\", ${symbol}, ${symbol}_end},\n")
endforeach()
configure_file(${ui}/../site/assets.cpp.in assets.cpp @ONLY)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp PROPERTIES OBJECT_DEPENDS "${files}")

foreach(library codemirror chart.js)
  install(FILES /usr/share/doc/libjs-${library}/copyright RENAME copyright.${library}
    DESTINATION share/doc/mote-pack-web COMPONENT web OPTIONAL)
endforeach()
