mote_add_language(bitlash btl
  expression_parser.cpp parser.cpp expressions.cpp statements.cpp calls.cpp own_functions.cpp language.cpp)
