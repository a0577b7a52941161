# What all languages share: diagnostics, the builtins, the IR, its optimiser and the emitter.
add_library(mote_compiler STATIC EXCLUDE_FROM_ALL
  front/builtins.cpp front/diagnostics.cpp front/language.cpp
  ir/builder.cpp ir/emitter.cpp ir/module.cpp ir/optimiser.cpp)
target_link_libraries(mote_compiler PUBLIC mote_bytecode)

foreach(language ${MOTE_LANGUAGES})
  add_subdirectory(${language})
endforeach()
