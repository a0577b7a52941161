# For packs with web pages, which are part of their libraries.

# mote_bundle_pages(RESULT ENTRIES name=file... OUTPUTS file... [OPTIONS option...])
# Bundles TypeScript and CSS from ./ui, and sets RESULT to the outputs' paths.
function(mote_bundle_pages result)
  cmake_parse_arguments(PARSE_ARGV 1 PAGES "" "" "ENTRIES;OUTPUTS;OPTIONS")
  find_program(ESBUILD esbuild REQUIRED)
  list(TRANSFORM PAGES_OUTPUTS PREPEND ${CMAKE_CURRENT_BINARY_DIR}/assets/)
  file(GLOB_RECURSE inputs CONFIGURE_DEPENDS ui/*.ts ui/*.css ui/*.svg)
  add_custom_command(OUTPUT ${PAGES_OUTPUTS}
    COMMAND ${ESBUILD} ${PAGES_ENTRIES} ${PAGES_OPTIONS} --bundle --minify --target=es2020 --charset=utf8
      --log-level=warning --outdir=${CMAKE_CURRENT_BINARY_DIR}/assets
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/ui DEPENDS ${inputs} COMMENT "Bundling ${PAGES_ENTRIES}" VERBATIM)
  set(${result} ${PAGES_OUTPUTS} PARENT_SCOPE)
endfunction()

# Writes assets.cpp in the build folder, which defines `assets` of mote/cpp/assets.hpp. A program is
# examples/NAME, or examples/FOLDER-NAME if an earlier one has that name.
function(mote_embed)
  foreach(file ${ARGN})
    get_filename_component(name ${file} NAME)
    if(name MATCHES "\\.(tc|tas|ems|btl)$")
      if(name IN_LIST programs)
        string(REGEX REPLACE ".*/([^/]*)/" "\\1-" name ${file})
      endif()
      list(APPEND programs ${name})
      set(name examples/${name})
    endif()
    string(MAKE_C_IDENTIFIER ${name} symbol)
    string(APPEND definitions
      "asm(\".pushsection .rodata; ${symbol}: .incbin \\\"${file}\\\"; ${symbol}_end: .popsection\");\n"
      "extern \"C\" [[gnu::visibility(\"hidden\")]] const char ${symbol}[], ${symbol}_end[];  // NOLINT\n")
    string(APPEND rows "      {\"${name}\", ${symbol}, ${symbol}_end},\n")
  endforeach()
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/assets.cpp.in assets.cpp @ONLY)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp PROPERTIES OBJECT_DEPENDS "${ARGN}")
endfunction()
