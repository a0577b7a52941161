find_package(yaml-cpp REQUIRED)

# The file format and what it stands on. Compilers link this, and nothing else of the kernel.
add_library(mote_bytecode STATIC
  base/bytes.cpp base/error.cpp base/text.cpp base/unicode.cpp
  bytecode/disassembler.cpp bytecode/image.cpp bytecode/signature.cpp bytecode/verifier.cpp)
target_include_directories(mote_bytecode PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(mote_bytecode PUBLIC mote::abi)

# The interpreter's handlers end in tail calls, so they are optimised in every kind of build. Each must keep its own
# jump to the next, for the processor predicts that jump by its address. And each must keep its parameters in
# their registers, which GCC would shuffle for a clone of a function that does not use them all.
add_library(mote_handlers OBJECT
  engine/handlers/accesses.cpp engine/handlers/arithmetic.cpp engine/handlers/branches.cpp engine/handlers/calls.cpp
  engine/handlers/chains.cpp engine/handlers/primitives.cpp engine/handlers/references.cpp)
target_link_libraries(mote_handlers PUBLIC mote_bytecode)
target_compile_options(mote_handlers PRIVATE -O2 -fno-math-errno -fno-stack-protector -fno-exceptions -fno-asynchronous-unwind-tables
  "$<$<CXX_COMPILER_ID:GNU>:-fno-crossjumping;-fno-tree-tail-merge;-fno-ipa-icf;-fno-ipa-sra;-fno-ipa-cp;-fno-tree-vectorize;-fno-reorder-blocks-and-partition;-falign-functions=8;-falign-jumps=1;-falign-labels=1>")
if(MOTE_SANITIZE_THREADS)
  # GCC would tell TSan of each return, after the call that must be the last.
  target_compile_options(mote_handlers PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=tsan-instrument-func-entry-exit=0>)
endif()

add_library(mote_kernel STATIC
  base/files.cpp base/json.cpp
  control/changes.cpp control/control.cpp control/control_socket.cpp control/daemon_console.cpp
  control/plans.cpp control/queries.cpp control/session.cpp control/slot_file.cpp control/systemd.cpp
  control/watcher.cpp
  engine/builder.cpp engine/flow.cpp engine/local_usage.cpp engine/machine.cpp engine/registers.cpp engine/span.cpp
  engine/translator.cpp engine/unit.cpp
  runtime/commands.cpp runtime/compilers.cpp runtime/console.cpp runtime/faults.cpp runtime/host.cpp
  runtime/imports.cpp runtime/jit_loader.cpp runtime/linked_code.cpp runtime/loop.cpp runtime/packs.cpp runtime/runtime.cpp
  runtime/scheduler.cpp runtime/services.cpp runtime/slot.cpp runtime/slot_table.cpp runtime/sources.cpp
  runtime/store.cpp
  setup/catalogue.cpp setup/document.cpp setup/library.cpp setup/manifest.cpp setup/pack_index.cpp
  setup/runtime_sections.cpp setup/settings.cpp setup/setup.cpp)
target_link_libraries(mote_kernel PUBLIC mote_bytecode PRIVATE mote_handlers ${CMAKE_DL_LIBS})

mote_add_module(mote_yaml yaml ${MOTE_HOME} yaml/module.cpp)
target_include_directories(mote_yaml PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(mote_yaml PRIVATE yaml-cpp)
install(TARGETS mote_yaml DESTINATION lib/mote COMPONENT runtime)

foreach(name full slim)
  file(READ ${PROJECT_SOURCE_DIR}/manifests/${name}.yaml ${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/manifests/${name}.yaml)
endforeach()
configure_file(setup/basic_manifests.hpp.in basic_manifests.hpp @ONLY)
set_source_files_properties(setup/manifest.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})

# Programs spend their time in the handlers and in packs. All the rest is what a slim build pays for in size.
mote_optimise_for_size(mote_bytecode mote_kernel mote_yaml)
