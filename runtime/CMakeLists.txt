file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(libplas STATIC ${sources})
set_target_properties(libplas PROPERTIES OUTPUT_NAME plas POSITION_INDEPENDENT_CODE ON)
target_include_directories(libplas PUBLIC ${PROJECT_SOURCE_DIR} ${GSL_INCLUDE_DIRS})
target_compile_options(libplas PRIVATE -fopenmp-simd -fno-trapping-math -fno-semantic-interposition
                       -Wno-psabi) # vectors are passed by value only to inlined functions
target_link_libraries(libplas PUBLIC ${numeric_libraries})

if(NOT PLAS_SANITIZE)
  add_library(libplas_shared SHARED $<TARGET_OBJECTS:libplas>)
  set_target_properties(libplas_shared PROPERTIES OUTPUT_NAME plas LINKER_LANGUAGE C
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_link_libraries(libplas_shared PRIVATE ${shared_numeric_libraries})
  add_dependencies(libplas_shared libplas)
endif()
