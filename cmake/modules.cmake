# Packs and languages. The build folder has the layout of an installation: bin/mote finds the rest in ../lib/mote.
set(MOTE_HOME ${PROJECT_BINARY_DIR}/lib/mote)

function(mote_add_module target name folder)
  add_library(${target} MODULE ${ARGN})
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${folder})
  target_link_libraries(${target} PRIVATE mote::abi)
  target_link_options(${target} PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
  if(NOT MOTE_SANITIZE)
    target_link_options(${target} PRIVATE LINKER:--no-undefined)
  endif()
endfunction()

# mote_add_pack(NAME SOURCES file... [LIBRARIES library...] [FOLDER folder])
# Builds the pack that ./pack.yaml declares, as target pack_NAME, into FOLDER/NAME.
function(mote_add_pack name)
  cmake_parse_arguments(PARSE_ARGV 1 PACK "" "FOLDER" "SOURCES;LIBRARIES")
  if(NOT PACK_FOLDER)
    set(PACK_FOLDER ${MOTE_HOME}/packs)
  endif()
  set(folder ${PACK_FOLDER}/${name})
  mote_add_module(pack_${name} ${name} ${folder} ${PACK_SOURCES})
  target_link_libraries(pack_${name} PRIVATE ${PACK_LIBRARIES})
  configure_file(pack.yaml ${folder}/pack.yaml @ONLY)

  # A cross build cannot run mote. Its packs work without an index, at the cost of being opened at every start.
  if(TARGET mote AND NOT CMAKE_CROSSCOMPILING)
    add_custom_command(
      OUTPUT ${folder}/pack.index
      COMMAND mote packs --index ${folder}
      DEPENDS mote pack_${name} ${folder}/pack.yaml
      COMMENT "Indexing pack ${name}")
    add_custom_target(index_${name} ALL DEPENDS ${folder}/pack.index)
  endif()
endfunction()

# mote_add_language(NAME SUFFIX file...)
# The runtime reads a language's name and the suffix of its programs off the library's file name.
function(mote_add_language name suffix)
  mote_add_module(language_${name} ${name}.${suffix} ${MOTE_HOME}/languages ${ARGN})
  target_link_libraries(language_${name} PRIVATE mote_compiler)
endfunction()
