add_subdirectory(fuzz)
find_library(CMOCKA_LIBRARY cmocka REQUIRED)

# Each unit/test_NAME.c is a program; the other sources in unit/ are fixtures that they share.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB fixtures CONFIGURE_DEPENDS unit/*.c)
list(REMOVE_ITEM fixtures ${unit_tests})
add_library(fixtures STATIC ${fixtures})
target_link_libraries(fixtures PUBLIC libplas ${CMOCKA_LIBRARY})
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} fixtures)
  add_test(NAME unit/${name} COMMAND ${name})
endforeach()

# Scripts run in a scratch folder, where any file that they write lands.
set(scratch ${CMAKE_CURRENT_BINARY_DIR}/scratch)
file(MAKE_DIRECTORY ${scratch})
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} scripts/* ../examples/* ../examples/papers/*)
list(REMOVE_ITEM scripts examples/papers)
foreach(path ${scripts} docs README.md)
  add_test(NAME ${path} COMMAND plas test ${PROJECT_SOURCE_DIR}/${path} WORKING_DIRECTORY ${scratch})
endforeach()

find_program(PYTHON python3 HINTS /usr/bin)
if(PYTHON)
  add_test(NAME errors COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/cli/pinned.py $<TARGET_FILE:plas>
                               ${CMAKE_CURRENT_SOURCE_DIR}/errors)
  # Each cli/test_NAME.py drives the program from outside, finding it in $PLAS.
  file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
  foreach(source ${cli_tests})
    get_filename_component(name ${source} NAME_WE)
    add_test(NAME cli/${name} COMMAND ${PYTHON} -B ${source})
    set_tests_properties(cli/${name} PROPERTIES
      ENVIRONMENT "PLAS=$<TARGET_FILE:plas>;PLAS_SANITIZE=${PLAS_SANITIZE}")
  endforeach()
else()
  message(WARNING "python3 was not found, so the command line and the messages go untested")
endif()
