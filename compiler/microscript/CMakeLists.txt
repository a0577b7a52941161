mote_add_language(microscript ems
  lexer.cpp intrinsics.cpp reader.cpp names.cpp parse_expressions.cpp parse_statements.cpp parse_definitions.cpp
  inference.cpp context.cpp operators.cpp expressions.cpp builtins.cpp statements.cpp entries.cpp language.cpp)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plc_blocks.ems time_blocks.ems)
file(READ plc_blocks.ems PLC_BLOCKS)
file(READ time_blocks.ems TIME_BLOCKS)
configure_file(blocks.hpp.in blocks.hpp @ONLY)
target_include_directories(language_microscript PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
