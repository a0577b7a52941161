if(NOT MOTE_JIT OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8 OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$")
  file(REMOVE ${MOTE_HOME}/jit.so)
  return()
endif()
find_package(asmjit REQUIRED)

# Both back ends are compiled everywhere, for the warnings and the linter. The linker keeps the one that is used.
mote_add_module(mote_jit jit ${MOTE_HOME}
  allocate/allocation.cpp allocate/lifetimes.cpp
  emit/aarch64.cpp emit/asmjit_stderr.cpp emit/emitter.cpp emit/x86_64.cpp
  graph/bounds.cpp graph/passes.cpp
  lift/accesses.cpp lift/arithmetic.cpp lift/builder.cpp lift/calls.cpp lift/lift.cpp lift/lifter.cpp lift/loops.cpp
  lift/unrolling.cpp lift/variables.cpp
  plan/flow.cpp plan/plan.cpp plan/repetitions.cpp
  module.cpp)
target_include_directories(mote_jit PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(mote_jit PRIVATE asmjit::asmjit)
target_link_options(mote_jit PRIVATE LINKER:--wrap=stderr)
install(TARGETS mote_jit DESTINATION lib/mote COMPONENT runtime)
