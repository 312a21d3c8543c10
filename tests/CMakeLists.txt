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
