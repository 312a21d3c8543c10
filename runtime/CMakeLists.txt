find_package(GSL REQUIRED)
find_library(GLPK_LIBRARY glpk REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(libplas STATIC ${sources})
set_target_properties(libplas PROPERTIES OUTPUT_NAME plas POSITION_INDEPENDENT_CODE ON)
target_include_directories(libplas PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(libplas PRIVATE -fopenmp-simd -fno-trapping-math -fno-semantic-interposition)
target_link_libraries(libplas PUBLIC GSL::gsl ${GLPK_LIBRARY} m)
