mote_add_language(scripter tas
  reader.cpp parser.cpp parse_declarations.cpp parse_code.cpp parse_page.cpp
  variables.cpp context.cpp expressions.cpp texts.cpp storage.cpp builtins.cpp library.cpp
  statements.cpp loops.cpp commands.cpp pages.cpp routines.cpp entries.cpp language.cpp)
