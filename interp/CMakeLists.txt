file(GLOB_RECURSE statements CONFIGURE_DEPENDS statements/*.c)
add_custom_command(OUTPUT statement_tables.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/statements
          -DOUTPUT=statement_tables.c -P ${PROJECT_SOURCE_DIR}/cmake/list_statements.cmake
  DEPENDS ${statements} ${PROJECT_SOURCE_DIR}/cmake/list_statements.cmake)

file(GLOB_RECURSE stdlib CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stdlib/*)
add_custom_command(OUTPUT embedded_files.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/stdlib -DOUTPUT=embedded_files.c
          -P ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake
  DEPENDS ${stdlib} ${PROJECT_SOURCE_DIR}/cmake/embed_files.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
add_library(interp STATIC ${sources} statement_tables.c embedded_files.c)
target_compile_definitions(interp PUBLIC PLAS_VERSION="${PROJECT_VERSION}")
set_source_files_properties(cli/cores.c cli/heap.c PROPERTIES COMPILE_DEFINITIONS _GNU_SOURCE)
target_link_libraries(interp PUBLIC grammar libplas ${text_libraries} Threads::Threads)

add_executable(plas main.c)
target_link_libraries(plas interp)
target_link_options(plas PRIVATE ${program_link_options})
if(program_link_options)
  include(CheckLinkerFlag)
  include(${PROJECT_SOURCE_DIR}/cmake/link_order.cmake)
  set(link_order ${CMAKE_CURRENT_BINARY_DIR}/link_order.ld)
  write_link_order(${link_order})
  check_linker_flag(C "-static;-T${link_order}" linker_takes_order)
  if(linker_takes_order)
    target_link_options(plas PRIVATE -T${link_order})
    set_target_properties(plas PROPERTIES LINK_DEPENDS ${link_order})
  endif()
endif()
set_target_properties(plas PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
