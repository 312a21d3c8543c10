find_package(BISON 3.6 REQUIRED)
find_package(FLEX 2.6 REQUIRED)

bison_target(parser parser.y ${CMAKE_CURRENT_BINARY_DIR}/parser.c COMPILE_FLAGS "-Wall -Werror"
             DEFINES_FILE ${CMAKE_CURRENT_BINARY_DIR}/parser.h)
flex_target(lexer lexer.l ${CMAKE_CURRENT_BINARY_DIR}/lexer.c)
add_flex_bison_dependency(lexer parser)
# The generators' own code does not meet the project's warning level.
set_source_files_properties(${BISON_parser_OUTPUT_SOURCE} ${FLEX_lexer_OUTPUTS} PROPERTIES
  COMPILE_OPTIONS "-Wno-conversion;-Wno-unused-parameter;-Wno-sign-compare;-Wno-missing-prototypes;-Wno-unused-but-set-variable")

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(grammar STATIC ${sources} ${BISON_parser_OUTPUTS} ${FLEX_lexer_OUTPUTS})
target_include_directories(grammar PUBLIC ${PROJECT_SOURCE_DIR} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(grammar PUBLIC ${text_libraries} m)
